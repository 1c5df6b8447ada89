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
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BisectionSolver;

/** Solves pools in tandem. Each has one station beneath it: its visit to the cores they share. */
public final class TandemModel implements CapacityModel {
  /**
   * Twice the nested solver's, since processor time is split between stages by their wall times.
   */
  private static final double ERROR = 0.035;

  /** A load this many times the capacity stands for any overload. */
  private static final double FAR_BEYOND = 1000;

  private static final int MAX_EVALUATIONS = 200;

  /**
   * One pool's time, split.
   *
   * @param otherSeconds time for which a job holds its thread but no core
   */
  public record Step(Station pool, double cpuSeconds, double otherSeconds) {
    double perSecond(double threadSpeed) {
      return pool.servers() / (otherSeconds + cpuSeconds / threadSpeed);
    }
  }

  private final Network network;
  private final List<Step> steps = new ArrayList<>();
  private final Station cpu;

  TandemModel(Network network) {
    this.network = network;
    for (Station pool : network.pools()) {
      double other = network.delaySeconds(pool);
      steps.add(new Step(pool, network.children(pool).get(0).ownSeconds(), other));
    }
    Station cores = network.children(network.top()).get(0);
    double seconds = steps.stream().mapToDouble(Step::cpuSeconds).sum();
    cpu =
        Station.of(
            Station.Id.CPU,
            null,
            cores.servers(),
            cores.backgroundBusy(),
            seconds,
            cores.slowError());
  }

  /** The two stations of one stage. */
  public static List<Station> stage(
      String name, double size, double otherSeconds, Station cpu, double cpuSeconds) {
    Station.Id visit = new Station.Id(Station.Kind.CPU, name);
    return List.of(
        Station.of(
            Station.Id.pool(name), null, size, 0, cpuSeconds + otherSeconds, cpu.slowError()),
        Station.of(visit, name, cpu.servers(), cpu.backgroundBusy(), cpuSeconds, cpu.slowError()));
  }

  public Network network() {
    return network;
  }

  public List<Step> steps() {
    return steps;
  }

  @Override
  public Station cpu() {
    return cpu;
  }

  @Override
  public double relativeError() {
    return ERROR;
  }

  @Override
  public Map<Station.Id, Double> elasticities() {
    Map<Station.Id, Double> elasticities = new LinkedHashMap<>();
    for (Station pool : network.pools()) {
      Network faster =
          network.map(
              station ->
                  station.name().equals(pool.name())
                      ? station.withOwnSeconds(station.ownSeconds() / NUDGE)
                      : station);
      elasticities.put(
          pool.id(), CapacityModel.elasticity(capacityPerSecond(), faster.capacityPerSecond()));
    }
    return elasticities;
  }

  /** What the cores allow. */
  public double cpuBoundPerSecond() {
    return network.replicas() * cpu.capacityPerSecond();
  }

  @Override
  public double capacityPerSecond() {
    return Math.min(cpuBoundPerSecond(), network.replicas() * narrowest().perSecond(1));
  }

  @Override
  public Station.Id limit() {
    return capacityPerSecond() < cpuBoundPerSecond() ? narrowest().pool.id() : Station.Id.CPU;
  }

  /** What each step completes at this load. */
  public double[] flowsPerSecond(double loadPerSecond) {
    double load = Math.min(Require.LARGEST, loadPerSecond / network.replicas());
    DoubleStream flows =
        steps.stream().allMatch(step -> step.otherSeconds == 0)
            ? asPipeline().solve(load).stages().stream()
                .mapToDouble(PipelineResult.StageResult::throughputPerSecond)
            : Arrays.stream(flowsWithOtherTime(load));
    return flows.map(flow -> flow * network.replicas()).toArray();
  }

  @Override
  public double throughputPerSecond(double loadPerSecond) {
    return flowsPerSecond(loadPerSecond)[steps.size() - 1];
  }

  /** What is left of the throughput when the load is far beyond capacity. */
  public double overloadPerSecond() {
    return throughputPerSecond(FAR_BEYOND * capacityPerSecond());
  }

  public boolean stable(int step, double loadPerSecond) {
    double[] flows = flowsPerSecond(loadPerSecond);
    return flows[step] >= (step == 0 ? loadPerSecond : flows[step - 1]) * (1 - 1e-6);
  }

  /** The load above which a step's queue grows; infinite if the steps before it protect it. */
  public double unstableAbovePerSecond(int step) {
    double low = capacityPerSecond();
    if (stable(step, FAR_BEYOND * low)) {
      return Double.POSITIVE_INFINITY;
    }
    return low
        * new BisectionSolver(1e-5)
            .solve(MAX_EVALUATIONS, times -> stable(step, times * low) ? -1 : 1, 1, FAR_BEYOND);
  }

  private Step narrowest() {
    return Collections.min(steps, Comparator.comparingDouble(step -> step.perSecond(1)));
  }

  private Pipeline asPipeline() {
    List<Stage> stages = new ArrayList<>();
    for (Step step : steps) {
      int size = step.pool.bounded() ? step.pool.size() : Stage.UNBOUNDED;
      stages.add(new Stage(step.pool.name(), size, step.cpuSeconds));
    }
    return new Pipeline(cpu.usableServers(), stages);
  }

  /** The tandem model again, but a thread's time off the core is not slowed by sharing. */
  private double[] flowsWithOtherTime(double load) {
    double[] flows = new double[steps.size()];
    UnivariateFunction excessCores =
        speed -> {
          double cores = 0;
          double flow = load;
          for (int i = 0; i < flows.length; i++) {
            Step step = steps.get(i);
            flow =
                Math.min(
                    flow,
                    Math.min(step.pool.servers(), 1e6)
                        / (step.otherSeconds + step.cpuSeconds / speed));
            flows[i] = flow;
            cores += flow * step.cpuSeconds;
          }
          return cores - cpu.usableServers();
        };
    if (excessCores.value(1) > 0) {
      // The last speed tried leaves its flows behind.
      new BisectionSolver(1e-14).solve(MAX_EVALUATIONS, excessCores, 0, 1);
    }
    return flows;
  }
}
