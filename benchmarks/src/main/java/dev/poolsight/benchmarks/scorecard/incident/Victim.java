package dev.poolsight.benchmarks.scorecard.incident;

import static dev.poolsight.testkit.sim.Step.hold;

import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;

/**
 * A healthy service for an incident to strike, drawn at random. A request computes, calls another
 * service, and runs one query. It is scraped by a management port, which answers through a hang.
 */
final class Victim {
  static final String DB = "HikariPool-1";

  private enum Limit {
    CONNECTIONS,
    THREADS,
    CORES
  }

  final int replicas;
  final int connections;
  final boolean virtualThreads;
  final double timeoutSeconds;

  /** The calm load on one replica. */
  final double perSecond;

  final double querySeconds;
  final double callSeconds;
  final double coresUtilisation;
  private final double computeSeconds;
  private final DoubleFunction<Times> distribution;
  private final Service base;
  private final String description;

  Victim(Kind kind, boolean timers, boolean tomcatGauges, SplittableRandom random) {
    replicas = pick(random, 1, 1, 2, 3);
    connections = random.nextInt(4, 21);
    perSecond = logUniform(random, 10, 50) / replicas;
    int cores = pick(random, 1, 2, 4);
    Limit limit = pick(random, Limit.CONNECTIONS, Limit.CONNECTIONS, Limit.THREADS, Limit.CORES);
    virtualThreads = limit != Limit.THREADS && random.nextInt(6) == 0;
    int threads = limit == Limit.THREADS ? connections * random.nextInt(2, 5) : 200;
    // Most real pools are nearly idle until the day. A burst would need too many requests there.
    double utilisation = logUniform(random, kind == Kind.BURST ? 0.25 : 0.06, 0.6);
    double ofOthers = random.nextDouble(0.2, 0.6);
    querySeconds =
        utilisation * (limit == Limit.CONNECTIONS ? 1 : ofOthers) * connections / perSecond;
    computeSeconds =
        limit == Limit.CORES || kind == Kind.NOISY_NEIGHBOUR
            ? utilisation * cores / perSecond
            : Math.min(random.nextDouble(0.001, 0.005), utilisation * ofOthers * cores / perSecond);
    coresUtilisation = computeSeconds * perSecond / cores;
    callSeconds =
        limit == Limit.THREADS
            ? utilisation * threads / perSecond - querySeconds
            : random.nextDouble(0.005, 0.05);
    // HikariCP always has a time-out; R2DBC's pool has none by default.
    timeoutSeconds = pick(random, 5.0, 30.0, timers ? 30 : Double.POSITIVE_INFINITY);
    String spread = pick(random, "exponential", "uniform", "lognormal");
    distribution =
        switch (spread) {
          case "uniform" -> Times::uniform;
          case "lognormal" -> seconds -> Times.lognormal(seconds, 2);
          default -> Times::exponential;
        };

    Service service =
        Service.named("app")
            .withReplicas(replicas)
            .withCores(cores)
            .withAllGauges()
            .with(Pool.tomcat(virtualThreads ? Pool.UNBOUNDED : threads))
            .with(
                Pool.of(timers ? Pool.Kind.HIKARI : Pool.Kind.R2DBC, DB, connections)
                    .withTimeout(timeoutSeconds));
    service = random.nextBoolean() ? service.withRoundRobin() : service;
    service =
        random.nextBoolean()
            ? service.withPauses(Times.uniform(10), Times.uniform(0.015))
            : service;
    base = tomcatGauges ? service : service.withoutTomcatMetrics();
    description =
        Sheet.format(
            "%d x %.0f/s, cores=%d threads=%s connections=%d timeout=%.0fs, %s cpu=%.0fms call=%.0fms query=%.0fms",
            replicas,
            perSecond,
            cores,
            virtualThreads ? "virtual" : "" + threads,
            connections,
            timeoutSeconds,
            spread,
            1000 * computeSeconds,
            1000 * callSeconds,
            1000 * querySeconds);
  }

  @SafeVarargs
  static <T> T pick(SplittableRandom random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  static double logUniform(SplittableRandom random, double low, double high) {
    return low * Math.pow(high / low, random.nextDouble());
  }

  String description() {
    return description;
  }

  /** Its pools and cores, with no work yet. */
  Service base() {
    return base;
  }

  /** The service with its one plain endpoint. */
  Service plain() {
    return base.endpoint("/browse", 1, request(List.of(), List.of()));
  }

  /** A request's steps, with more in the call to the other service and more after the query. */
  Step[] request(List<Step> inCall, List<Step> holdingConnection) {
    List<Step> borrowed = new ArrayList<>(List.of(sleep(querySeconds)));
    borrowed.addAll(holdingConnection);
    List<Step> steps = new ArrayList<>(List.of(Step.compute(distribution.apply(computeSeconds))));
    steps.add(sleep(callSeconds));
    steps.addAll(inCall);
    steps.add(hold(DB, borrowed.toArray(Step[]::new)));
    return steps.toArray(Step[]::new);
  }

  Step sleep(double meanSeconds) {
    return Step.sleep(distribution.apply(meanSeconds));
  }
}
