package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits a pipeline's processor time between its executors, whose timers give only wall time. */
final class PipelineFit {
  /** Unshared wall time up to this far above processor time is taken to be all processor time. */
  private static final double ALL_CPU = 1.25;

  /** While jobs flow, the last stage falls short of the first by less than this share. */
  private static final double MAX_SHORTFALL = 0.07;

  private PipelineFit() {}

  /** Null unless the processor, and every stage's time, is measured. */
  static @Nullable Network of(
      TimeAttribution times,
      List<ServiceInterval> intervals,
      List<String> stages,
      NetworkFit.Shape shape) {
    List<ServiceInterval> flowing =
        intervals.stream().filter(interval -> flowing(interval, stages)).toList();
    List<ServiceInterval> used = flowing.isEmpty() ? intervals : flowing;
    Station cpu = ProcessorFit.fit(times, used, shape.cores());
    if (cpu == null) {
      return null;
    }
    double[] alone =
        stages.stream()
            .mapToDouble(stage -> aloneSeconds(stage, stages, used, cpu, shape))
            .toArray();

    if (!Arrays.stream(alone).allMatch(seconds -> seconds > 0)) {
      return null;
    }
    // Under overload the first stage does jobs that the later ones never see.
    ServiceInterval total = ServiceInterval.sum(used);
    double weighted = 0;
    for (int i = 0; i < alone.length; i++) {
      weighted +=
          alone[i] * total.pool(stages.get(i)).perSecond() / total.pool(stages.get(0)).perSecond();
    }
    double cpuShare = cpu.ownSeconds() / weighted;
    List<Station> stations = new ArrayList<>();
    for (int i = 0; i < alone.length; i++) {
      double size = shape.sizes().getOrDefault(stages.get(i), Double.NaN);
      double cpuSeconds = alone[i] * cpuShare;
      Usage usage = total.pool(stages.get(i));
      double other =
          usage.busy() / usage.perSecond()
              - cpuSeconds * Queues.stretch(cpu, total.cpu().utilisation());
      double offCore =
          cpuShare * ALL_CPU >= 1 ? 0 : Math.max(other > 0 ? other : 0, alone[i] - cpuSeconds);
      boolean bounded = size >= 1 && size <= NestedPools.MAX_SIZE;
      stations.addAll(
          TandemModel.stage(
              stages.get(i),
              bounded ? Math.floor(size) : Double.POSITIVE_INFINITY,
              offCore,
              cpu,
              cpuSeconds));
    }
    return Network.of(Network.Routing.TANDEM, shape.replicas(), stations);
  }

  private static boolean flowing(ServiceInterval interval, List<String> stages) {
    return interval.pool(stages.get(stages.size() - 1)).completions()
        > (1 - MAX_SHORTFALL) * interval.pool(stages.get(0)).completions();
  }

  /**
   * A stage's wall time with the cores to itself. A job shares them with all the busy threads of
   * other stages, but with one fewer of its own, so a narrow stage is slowed less than a wide one.
   */
  private static double aloneSeconds(
      String stage,
      List<String> stages,
      List<ServiceInterval> intervals,
      Station cpu,
      NetworkFit.Shape shape) {
    double size = shape.sizes().getOrDefault(stage, Double.NaN);
    double sum = 0;
    double weight = 0;
    for (ServiceInterval interval : intervals) {
      Usage usage = interval.pool(stage);
      double threads = stages.stream().mapToDouble(name -> interval.pool(name).busy()).sum();
      double others = threads - (size >= 1 ? usage.busy() / size : 0);
      double utilisation = interval.cpu().utilisation();
      double sharing =
          utilisation >= Usage.FULL_RATIO
              ? Math.max(0, threads / cpu.servers() - 1)
              : Math.min(
                  others / cpu.servers(),
                  (Queues.stretch(cpu, utilisation) - 1) * others / threads);
      double seconds = usage.busy() / usage.perSecond() / (1 + sharing);
      if (Double.isFinite(seconds)) {
        double sure = usage.completions() / Math.pow(1 + sharing, 2);
        sum += sure * seconds;
        weight += sure;
      }
    }
    return sum / weight;
  }
}
