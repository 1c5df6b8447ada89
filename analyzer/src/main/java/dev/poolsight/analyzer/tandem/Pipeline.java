package dev.poolsight.analyzer.tandem;

import dev.poolsight.analyzer.internal.math.Require;
import dev.poolsight.analyzer.tandem.PipelineResult.StageResult;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Pools in tandem on shared cores. Past saturation a wide first stage takes the cores from the
 * later ones, and total throughput falls.
 *
 * <pre>{@code
 * Pipeline pipeline = Pipeline.of(1, new Stage("decode", 8, 0.004), new Stage("encode", 2, 0.006));
 * pipeline.solve(200).throughputPerSecond();
 * pipeline.withOptimalSizes().stages();
 * }</pre>
 *
 * <p>The model assumes that a job leaves one pool before it enters the next, that queues have no
 * limit, that all work is processor time, and that busy threads share the cores equally. Service
 * times may have any distribution, except in overloaded unbounded stages at the head of the
 * pipeline, where they are taken as exponential.
 *
 * <p>Source: R. D. van der Mei, B. M. M. Gijsen and S. Mohy el Dine, "Throughput and Stability in a
 * Two-Layered Tandem of Multi-Server Queues". Several cores are an addition to it.
 *
 * @param cores the processor capacity, which may be a fraction such as a container's quota
 * @param stages the pools in the order of a job's visits; at most {@link #MAX_STAGES}
 */
public record Pipeline(double cores, List<Stage> stages) {
  /** The most stages. */
  public static final int MAX_STAGES = 1_000;

  /** Rates this close are equal, so that rounding never decides stability. */
  private static final double TIE = 1 - 1e-9;

  /**
   * The load above which a stage is unstable.
   *
   * @param stage the stage's index, from 0
   * @param arrivalsPerSecond the highest load at which it is stable
   */
  public record BreakPoint(int stage, double arrivalsPerSecond) {}

  /** Checks the ranges and copies the list. */
  public Pipeline {
    Require.positive("cores", cores);
    Require.count("stages", stages.size(), MAX_STAGES);
    stages = List.copyOf(stages);
  }

  /** A pipeline of these stages. */
  public static Pipeline of(double cores, Stage... stages) {
    return new Pipeline(cores, List.of(stages));
  }

  /** Each stage's throughput and stability at this load. */
  public PipelineResult solve(double arrivalsPerSecond) {
    Require.nonNegative("arrivalsPerSecond", arrivalsPerSecond);
    double[] narrowest = narrowestSoFar();
    double speed = threadSpeed(arrivalsPerSecond, narrowest);
    double growth = speed > 0 ? 0 : threadGrowth(arrivalsPerSecond);
    List<StageResult> results = new ArrayList<>();
    double inflow = arrivalsPerSecond;
    double work = 0;
    for (Stage stage : stages) {
      double outflow =
          stage.size() == Stage.UNBOUNDED
              ? inflow / (1 + growth * stage.serviceTimeSeconds())
              : Math.min(inflow, speed * stage.fullSpeedRate());
      results.add(new StageResult(stage.name(), outflow, outflow >= inflow * TIE));
      work += outflow * stage.serviceTimeSeconds();
      inflow = outflow;
    }
    return new PipelineResult(results, speed, Math.min(1, work / cores));
  }

  /** The highest load at which every stage is stable, which is also the highest throughput. */
  public double saturationThroughputPerSecond() {
    return Math.min(cores / seconds(stages.size()), narrowestSoFar()[stages.size() - 1]);
  }

  /** The throughput that remains as the load grows without bound. */
  public double overloadThroughputPerSecond() {
    if (stages.get(0).size() == Stage.UNBOUNDED) {
      return stages.size() == 1 ? saturationThroughputPerSecond() : 0;
    }
    double[] narrowest = narrowestSoFar();
    return narrowest[stages.size() - 1] * Math.min(1, cores / work(narrowest, narrowest[0]));
  }

  /** Whether enough overload makes throughput fall below its peak. */
  public boolean collapses() {
    return overloadThroughputPerSecond() < saturationThroughputPerSecond() * TIE;
  }

  /** One break point for each stage that can become unstable, by rising load. */
  public List<BreakPoint> breakPoints() {
    double[] narrowest = narrowestSoFar();
    List<BreakPoint> points = new ArrayList<>();
    for (int i = 0; i < narrowest.length; i++) {
      if (Double.isInfinite(narrowest[i])) {
        points.add(new BreakPoint(i, cores / seconds(unboundedHead())));
      } else if (i == 0 || narrowest[i] < narrowest[i - 1] * TIE) {
        double speed = Math.min(1, cores / work(narrowest, narrowest[i]));
        points.add(new BreakPoint(i, speed * narrowest[i]));
      }
    }
    points.sort(Comparator.comparingDouble(BreakPoint::arrivalsPerSecond));
    return List.copyOf(points);
  }

  /** The indices of the stages that some load makes unstable, in order. */
  public List<Integer> potentiallyUnstable() {
    return breakPoints().stream().map(BreakPoint::stage).sorted().toList();
  }

  /**
   * This pipeline with the smallest sizes that give the highest throughput at every load: the first
   * stage is just wide enough to fill the cores, and has the smallest size / service time.
   */
  public Pipeline withOptimalSizes() {
    double first = stages.get(0).serviceTimeSeconds();
    int firstSize = Math.min(Stage.UNBOUNDED - 1, threads(cores * first / seconds(stages.size())));
    return new Pipeline(
        cores,
        stages.stream()
            .map(stage -> stage.withSize(threads(firstSize * (stage.serviceTimeSeconds() / first))))
            .toList());
  }

  private static int threads(double needed) {
    return (int) Math.max(1, Math.ceil(needed * (1 - 1e-12)));
  }

  /** For each stage, the smallest full-speed rate up to and including it. */
  private double[] narrowestSoFar() {
    double[] rates = stages.stream().mapToDouble(Stage::fullSpeedRate).toArray();
    for (int i = 1; i < rates.length; i++) {
      rates[i] = Math.min(rates[i], rates[i - 1]);
    }
    return rates;
  }

  /** The cores that this load would use at full speed. */
  private double work(double[] narrowest, double arrivals) {
    double work = 0;
    for (int i = 0; i < narrowest.length; i++) {
      work += Math.min(arrivals, narrowest[i]) * stages.get(i).serviceTimeSeconds();
    }
    return work;
  }

  private double seconds(int firstStages) {
    return stages.stream().limit(firstStages).mapToDouble(Stage::serviceTimeSeconds).sum();
  }

  private int unboundedHead() {
    return (int) stages.stream().takeWhile(stage -> stage.size() == Stage.UNBOUNDED).count();
  }

  /**
   * The largest speed that the cores can sustain. Work is the least of several lines in the speed,
   * one for each choice of the first unstable stage, so the answer is the largest of their roots.
   */
  private double threadSpeed(double arrivals, double[] narrowest) {
    if (work(narrowest, arrivals) <= cores) {
      return 1;
    }
    double speed = 0;
    double workAfter = 0;
    for (int i = narrowest.length - 1; i >= 0 && Double.isFinite(narrowest[i]); i--) {
      workAfter += narrowest[i] * stages.get(i).serviceTimeSeconds();
      speed = Math.max(speed, (cores - arrivals * seconds(i)) / workAfter);
    }
    return Math.min(1, speed);
  }

  /**
   * New threads per second and core when the unbounded stages at the head alone overload the cores.
   * Each such stage's share of the cores is then its share of that growth.
   */
  private double threadGrowth(double arrivals) {
    List<Stage> head = stages.subList(0, unboundedHead());
    double low = 0;
    double high = arrivals / cores;
    for (int step = 0; step < 200; step++) {
      double growth = (low + high) / 2;
      double flow = arrivals;
      double work = 0;
      for (Stage stage : head) {
        flow /= 1 + growth * stage.serviceTimeSeconds();
        work += flow * stage.serviceTimeSeconds();
      }
      if (work > cores) {
        low = growth;
      } else {
        high = growth;
      }
    }
    return high;
  }
}
