package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.internal.math.Require;
import dev.poolsight.analyzer.tandem.Pipeline;
import dev.poolsight.analyzer.tandem.PipelineResult;
import dev.poolsight.analyzer.tandem.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Executors in tandem on the cores of each replica. Rates are for the whole service. */
public record PipelineModel(int replicas, Processor cpu, List<Step> steps) {
  private static final int HALVINGS = 50;

  /**
   * One executor.
   *
   * @param size {@link PoolLayer#UNBOUNDED} if it has no bound
   * @param otherSeconds time for which a job holds its thread but no core
   */
  public record Step(String name, int size, double cpuSeconds, double otherSeconds) {
    Step slowedBy(double factor) {
      return new Step(name, size, cpuSeconds * factor, otherSeconds * factor);
    }

    double perSecond(double threadSpeed) {
      return size == PoolLayer.UNBOUNDED
          ? Double.POSITIVE_INFINITY
          : size / (otherSeconds + cpuSeconds / threadSpeed);
    }
  }

  public PipelineModel with(Map<String, Integer> sizes, int newReplicas) {
    return new PipelineModel(
        newReplicas,
        cpu,
        steps.stream()
            .map(
                step ->
                    new Step(
                        step.name,
                        sizes.getOrDefault(step.name, step.size),
                        step.cpuSeconds,
                        step.otherSeconds))
            .toList());
  }

  /** For each step, the share by which capacity rises when its work gets that much faster. */
  public Map<Part, Double> elasticities() {
    double capacity = capacityPerSecond();
    Map<Part, Double> elasticities = new LinkedHashMap<>();
    for (int i = 0; i < steps.size(); i++) {
      List<Step> faster = new ArrayList<>(steps);
      faster.set(i, steps.get(i).slowedBy(1 / Capacity.NUDGE));
      double gain = new PipelineModel(replicas, cpu, faster).capacityPerSecond() / capacity;
      elasticities.put(Part.pool(steps.get(i).name), Math.log(gain) / Math.log(Capacity.NUDGE));
    }
    return elasticities;
  }

  /** What the cores allow. */
  public double cpuBoundPerSecond() {
    return replicas * cpu.usableCores() / steps.stream().mapToDouble(Step::cpuSeconds).sum();
  }

  /** The highest load at which every queue is stable. */
  public double capacityPerSecond() {
    return Math.min(cpuBoundPerSecond(), replicas * narrowest().perSecond(1));
  }

  public Part limit() {
    return capacityPerSecond() < cpuBoundPerSecond() ? Part.pool(narrowest().name) : Part.CPU;
  }

  /** What each step completes at this load. */
  public double[] flowsPerSecond(double loadPerSecond) {
    double load = Math.min(Require.LARGEST, loadPerSecond / replicas);
    double[] flows;
    if (steps.stream().allMatch(step -> step.otherSeconds == 0)) {
      flows =
          asTandem().solve(load).stages().stream()
              .mapToDouble(PipelineResult.StageResult::throughputPerSecond)
              .toArray();
    } else {
      flows = flowsWithOtherTime(load);
    }
    return Arrays.stream(flows).map(flow -> flow * replicas).toArray();
  }

  public double throughputPerSecond(double loadPerSecond) {
    return flowsPerSecond(loadPerSecond)[steps.size() - 1];
  }

  /** What is left of the throughput when the load is far beyond capacity. */
  public double overloadPerSecond() {
    return throughputPerSecond(1000 * capacityPerSecond());
  }

  public boolean stable(int step, double loadPerSecond) {
    double[] flows = flowsPerSecond(loadPerSecond);
    return flows[step] >= (step == 0 ? loadPerSecond : flows[step - 1]) * (1 - 1e-6);
  }

  /** The load above which a step's queue grows; infinite if the steps before it protect it. */
  public double unstableAbovePerSecond(int step) {
    double low = capacityPerSecond();
    double high = 1000 * low;
    if (stable(step, high)) {
      return Double.POSITIVE_INFINITY;
    }
    for (int i = 0; i < 20; i++) {
      double middle = Math.sqrt(low * high);
      if (stable(step, middle)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private Step narrowest() {
    return Collections.min(steps, Comparator.comparingDouble(step -> step.perSecond(1)));
  }

  private Pipeline asTandem() {
    return new Pipeline(
        cpu.usableCores(),
        steps.stream()
            .map(
                step ->
                    new Stage(
                        step.name,
                        step.size == PoolLayer.UNBOUNDED ? Stage.UNBOUNDED : step.size,
                        step.cpuSeconds))
            .toList());
  }

  /** The tandem model again, but a thread's time off the core is not slowed by sharing. */
  private double[] flowsWithOtherTime(double load) {
    double[] flows = new double[steps.size()];
    double slow = 0;
    double fast = 1;
    for (int i = 0; i < HALVINGS; i++) {
      double speed = i == 0 ? 1 : (slow + fast) / 2;
      double cores = 0;
      double flow = load;
      for (int j = 0; j < flows.length; j++) {
        Step step = steps.get(j);
        flow =
            Math.min(
                flow,
                step.size == PoolLayer.UNBOUNDED
                    ? 1e6 / (step.otherSeconds + step.cpuSeconds / speed)
                    : step.perSecond(speed));
        flows[j] = flow;
        cores += flow * step.cpuSeconds;
      }
      if (cores > cpu.usableCores()) {
        fast = speed;
      } else if (i == 0) {
        break;
      } else {
        slow = speed;
      }
    }
    return flows;
  }
}
