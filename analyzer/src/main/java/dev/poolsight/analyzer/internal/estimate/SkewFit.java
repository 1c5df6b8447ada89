package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.Precision;
import org.jspecify.annotations.Nullable;

/** Fits each replica against the others, so that a slow or overloaded one is not averaged away. */
final class SkewFit {
  /** Replicas are compared over this long, if they have run for this share of it. */
  private static final double SPAN_SECONDS = 120;

  private static final double LEAST_COVERAGE = 0.7;

  /**
   * Standard errors that a difference needs, on top of the largest that chance is expected to give.
   */
  private static final double MARGIN_SIGMAS = 2.5;

  /** Healthy replicas differ by up to this in speed, and this in their shares of the requests. */
  private static final double LEAST_DIFFERENCE = 0.12;

  private static final double LEAST_SHARE_DIFFERENCE = 0.03;

  /** An own time under this share of the hold is what subtraction left, and is not compared. */
  private static final double LEAST_OWN_SHARE = 0.02;

  /** On cores less busy than this, idle cost swamps the difference between replicas. */
  private static final double LEAST_CPU_UTILISATION = 0.3;

  /** The first-order speed of a replica is not believed beyond this many times the mean. */
  private static final double MAX_SPEED_RATIO = 20;

  /** Each suspect costs a solve, and each speed is stored with every result. */
  private static final int SUSPECTS = 3;

  private static final int SPEEDS_KEPT = 32;
  private static final int SPEED_DECIMALS = 4;

  private SkewFit() {}

  private record Replica(
      String id,
      ServiceInterval interval,
      double share,
      Map<Station.Id, Double> ratios,
      double excessRatio) {}

  /** Null with fewer than two replicas to compare. */
  static @Nullable Skew of(
      Network model,
      TimeAttribution times,
      ServiceSeries series,
      long afterMillis,
      boolean sharedQueue) {
    if (series.live().size() < 2) {
      return null;
    }
    Map<String, ServiceInterval> sums = new LinkedHashMap<>();
    for (Observations.Replica replica : series.live()) {
      sums.put(replica.id(), series.lately(replica, afterMillis, SPAN_SECONDS));
    }
    // A newcomer has seen other loads than the rest, so it cannot be compared with them yet.
    double longest =
        sums.values().stream().mapToDouble(ServiceInterval::seconds).max().orElseThrow();
    sums.values()
        .removeIf(
            interval ->
                !(interval.seconds() > LEAST_COVERAGE * longest
                    && times.workPerSecond(interval) > 0));
    if (sums.size() < 2) {
      return null;
    }
    ServiceInterval all = ServiceInterval.sum(List.copyOf(sums.values()));
    // The largest of many chance differences grows with their number.
    double standardErrors = MARGIN_SIGMAS + Math.sqrt(2 * Math.log(sums.size()));
    List<Replica> replicas = new ArrayList<>();
    sums.forEach(
        (id, interval) -> replicas.add(compare(id, interval, all, model, times, standardErrors)));
    Network alone = model.withoutShared();
    double evenCapacity = alone.capacityPerSecond();
    List<Double> speeds = speeds(replicas, alone.solved().elasticities());
    replicas.sort(Comparator.comparingDouble(Replica::excessRatio).reversed());
    Skew first = new Skew(replicas.get(0).id, 1, Map.of(), 1, speeds, sharedQueue);
    double least = evenCapacity;
    for (Replica replica : replicas.subList(0, Math.min(SUSPECTS, replicas.size()))) {
      if (replica.excessRatio > 0) {
        Map<String, Double> timeRatios = new TreeMap<>();
        replica.ratios.forEach((id, ratio) -> timeRatios.put(id.name(), ratio));
        timeRatios.remove(Station.Id.CPU.name());
        double cpuRatio = replica.ratios.getOrDefault(Station.Id.CPU, 1.0);
        double capacity =
            alone
                .withSkew(new Skew(replica.id, replica.share, timeRatios, cpuRatio, speeds, false))
                .capacityPerSecond();
        if (capacity < least) {
          least = capacity;
          first = new Skew(replica.id, replica.share, timeRatios, cpuRatio, speeds, sharedQueue);
        }
      }
    }
    return first;
  }

  private static Replica compare(
      String id,
      ServiceInterval interval,
      ServiceInterval all,
      Network model,
      TimeAttribution times,
      double standardErrors) {
    double count = times.workPerSecond(interval) * interval.seconds();
    double share = times.workPerSecond(interval) / times.workPerSecond(all);
    boolean full = false;
    Map<Station.Id, Double> ratios = new HashMap<>();
    double excessRatio = 0;
    for (PoolInfo pool : times.topology().pools()) {
      Station station = model.findPool(pool.name());
      double ratio = ownSeconds(interval, pool, model, times) / ownSeconds(all, pool, model, times);
      if (station != null
          && !pool.name().equals(PoolInfo.UNSEEN)
          && times.usage(interval, pool).timed()
          && ratio > 0
          && Double.isFinite(ratio)
          && station.ownSeconds() > LEAST_OWN_SHARE * model.holdSeconds(station)) {
        ratios.put(Station.Id.pool(pool.name()), ratio);
        full |= times.busy(interval, pool) >= Usage.FULL_RATIO * times.slots(interval, pool);
        // Subtracting long waits leaves their noise behind in the own time.
        double noise =
            Math.max(1, station.variability())
                * Math.max(1, times.holdSeconds(interval, pool) / model.holdSeconds(station));
        excessRatio =
            Math.max(
                excessRatio,
                excess(
                    ratio,
                    standardErrors
                        * Math.sqrt(
                            noise / (count * Math.min(1, model.visitsPerRequest(station))))));
      }
    }
    Station cpu = model.first(Station.Kind.CPU);
    if (cpu != null && interval.cpu().utilisation() > LEAST_CPU_UTILISATION) {
      double ratio =
          (interval.cpu().busy() - cpu.backgroundBusy())
              / (all.cpu().busy() - cpu.backgroundBusy())
              / share;
      if (ratio > 0 && Double.isFinite(ratio)) {
        ratios.put(Station.Id.CPU, ratio);
        full |= interval.cpu().utilisation() >= Usage.FULL_RATIO;
        excessRatio = Math.max(excessRatio, excess(ratio, standardErrors / Math.sqrt(count)));
      }
    }
    double shareError = standardErrors / Math.sqrt(count);
    excessRatio += excess(share, shareError);
    // A saturated replica completes less than it is sent.
    boolean even =
        Math.abs(share - 1) < Math.max(shareError, LEAST_SHARE_DIFFERENCE) || (full && share < 1);
    return new Replica(id, interval, even ? 1 : share, ratios, excessRatio);
  }

  /** Gauges are too noisy to subtract, so pools without timers stay inside their parent's time. */
  private static double ownSeconds(
      ServiceInterval interval, PoolInfo pool, Network model, TimeAttribution times) {
    if (NetworkFit.coresFull(interval) && times.full(interval, times.topology().top())) {
      return Double.NaN; // The cores are compared instead, since waiting for them is all the time.
    }
    return times.timed(pool)
        ? NetworkFit.ownSeconds(times, interval, pool, model.first(Station.Kind.CPU))
        : times.holdSeconds(interval, pool);
  }

  /** How far above 1 a ratio is, if that is more than chance and worth noting; else 0. */
  private static double excess(double ratio, double chance) {
    return ratio - 1 > Math.max(LEAST_DIFFERENCE, chance) ? ratio - 1 : 0;
  }

  /**
   * Each replica's capacity over the mean, to first order; evenly spaced ones if there are many.
   */
  private static List<Double> speeds(List<Replica> replicas, Map<Station.Id, Double> elasticities) {
    double[] speeds = new double[replicas.size()];
    for (int i = 0; i < speeds.length; i++) {
      double time = 1;
      for (Map.Entry<Station.Id, Double> ratio : replicas.get(i).ratios.entrySet()) {
        time += elasticities.getOrDefault(ratio.getKey(), 0.0) * (ratio.getValue() - 1);
      }
      speeds[i] = 1 / Math.max(1 / MAX_SPEED_RATIO, time);
    }
    Arrays.sort(speeds);
    int kept = Math.min(SPEEDS_KEPT, speeds.length);
    return IntStream.range(0, kept)
        .mapToObj(
            i -> Precision.round(speeds[(int) ((i + 0.5) * speeds.length / kept)], SPEED_DECIMALS))
        .toList();
  }
}
