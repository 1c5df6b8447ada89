package dev.poolsight.benchmarks.scorecard;

import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.visits;

import dev.poolsight.testkit.sim.ColdStart;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * One service of a given shape, drawn at random. Its times aim at a rough capacity only; the truth
 * comes from a load test.
 */
public final class Draw {
  private static final String DB = "HikariPool-1";
  private static final String HIDDEN = "hidden";
  private static final List<String> DISTRIBUTIONS =
      List.of("exponential", "constant", "uniform", "lognormal", "heavy-tailed", "bimodal");

  public final Service service;
  private final SplittableRandom random;
  private final String distribution;
  private final int replicas;
  private final int cores;

  /** The capacity aimed at for one replica. */
  private final double perSecond;

  private final StringBuilder notes = new StringBuilder();
  private @Nullable MixDraw mix;

  public Draw(Shape shape, double highestPerSecond, SplittableRandom random) {
    this.random = random;
    distribution = DISTRIBUTIONS.get(random.nextInt(DISTRIBUTIONS.size()));
    replicas = shape == Shape.SLOW_REPLICA ? random.nextInt(2, 6) : pick(1, 1, 1, 2, 3);
    cores = shape == Shape.QUOTA ? 8 : pick(1, 2, 4);
    perSecond = highestPerSecond * Math.exp(between(-2, 0)) / Math.sqrt(replicas);
    Service base =
        Service.named("app")
            .withReplicas(replicas)
            .withCores(cores)
            .withIdleCost(between(.003, .04));
    base = random.nextInt(4) == 0 ? base.withHistograms() : base;
    base = random.nextBoolean() ? base.withRoundRobin() : base;
    base = random.nextBoolean() ? base.withPauses(Times.uniform(10), Times.uniform(0.015)) : base;
    if (shape != Shape.PIPELINE) {
      base = base.with(Pool.tomcat(pick(100, 200)));
      base = random.nextBoolean() ? base.withProbes(between(0.1, 1)) : base;
    }
    service = build(shape, base);
  }

  private Draw(Draw plain, Service changed) {
    random = plain.random;
    distribution = plain.distribution;
    replicas = plain.replicas;
    cores = plain.cores;
    perSecond = plain.perSecond;
    notes.append(plain.notes);
    service = changed;
  }

  /**
   * The same service from a cold start. Most of its code is hot after as many requests as it serves
   * in 15 to 60 s at capacity. A third of such services do not report it.
   */
  Draw startingCold() {
    double requests = note("hot_after", perSecond * between(15, 60));
    double compileSeconds = note("compile", cores * between(5, 25));
    boolean reported = note("reported", pick(0, 1, 1)) == 1;
    ColdStart start =
        new ColdStart(note("cold", between(2, 6)), requests, compileSeconds, reported);
    return new Draw(this, service.withColdStart(start));
  }

  /** The same service with a connection pool that reports no size. */
  Draw withUnreportedSize() {
    notes.append(" agroal");
    Pool pool = Pool.of(Pool.Kind.AGROAL, DB, service.pool(DB).size()).withTimeout(30);
    return new Draw(this, service.with(pool));
  }

  /** A service of the same size whose work comes, or partly comes, from Kafka. */
  Draw consuming() {
    notes.setLength(0);
    Service base =
        Service.named("app")
            .withReplicas(replicas)
            .withCores(cores)
            .with(Pool.tomcat(200))
            .withProbes(between(0.1, 1));
    return new Draw(this, new ConsumerDraw(this, replicas, cores, perSecond).build(base));
  }

  /** The same service for a run this long. A mix that moves settles before its end. */
  Draw lasting(double seconds) {
    return mix == null ? this : new Draw(this, mix.moving(service, seconds));
  }

  /** The true make-up, with times in milliseconds. */
  public String description() {
    StringBuilder text =
        new StringBuilder(distribution + " replicas=" + replicas + " cores=" + cores);
    for (Pool pool : service.pools()) {
      text.append(' ').append(pool.name().equals(Pool.TOMCAT) ? "tomcat" : pool.name());
      text.append('=').append(pool.size() == Pool.UNBOUNDED ? "unbounded" : "" + pool.size());
    }
    return text.append(notes).toString();
  }

  private Service build(Shape shape, Service base) {
    return switch (shape) {
      case CONNECTIONS -> connectionBound(base, Pool.Kind.HIKARI);
      case NO_TIMERS -> connectionBound(base, Pool.Kind.R2DBC);
      case VIRTUAL_THREADS ->
          connectionBound(base.with(Pool.tomcat(Pool.UNBOUNDED)), Pool.Kind.HIKARI);
      case THREADS -> threadBound(base);
      case BALANCED -> balanced(base);
      case CORES -> processorBound(base, cores);
      case QUOTA -> {
        double quota = note("quota", pick(1, 2, 3, 4) / 2.0);
        yield processorBound(base.withQuota(quota), quota);
      }
      case LOCK -> hiddenBound(base, 1, 0);
      case HIDDEN_SERVERS -> hiddenBound(base, random.nextInt(2, 9), 0);
      case CONTENTION ->
          hiddenBound(base, pick(1, 1, 2, 4), note("contention", between(0.01, 0.04) / replicas));
      case TWO_POOLS -> twoPools(base);
      case MIXED_ENDPOINTS -> mixed(base);
      case SHORT_QUERIES -> shortQueries(base);
      case SLOW_REPLICA -> {
        List<Double> speeds = new ArrayList<>(Collections.nCopies(replicas, 1.0));
        speeds.set(0, note("slow", between(0.4, 0.8)));
        yield any(base.withReplicaSpeeds(speeds));
      }
      case PAUSES -> {
        double gap = between(1, 5);
        double share = note("paused", between(0.04, 0.15));
        yield any(base.withPauses(Times.uniform(gap), Times.uniform(gap * share / (1 - share))));
      }
      case PIPELINE -> pipeline(base);
      case AWAITED_TASKS,
          PARALLEL_TASKS,
          ASYNCHRONOUS,
          FIRE_AND_FORGET,
          SHARED_BORROWING,
          TWO_EXECUTORS,
          LOCK_IN_TASKS,
          BACKGROUND_EXECUTOR ->
          new ExecutorDraw(this, perSecond).build(shape, base);
      case MOVING_MIX -> {
        mix = new MixDraw(random);
        notes.append(mix.description());
        yield mix.build(base, cores, perSecond, this::times);
      }
    };
  }

  Service any(Service base) {
    return switch (random.nextInt(3)) {
      case 0 -> connectionBound(base, Pool.Kind.HIKARI);
      case 1 -> threadBound(base);
      default -> processorBound(base, cores);
    };
  }

  private Service connectionBound(Service base, Pool.Kind kind) {
    int size = random.nextInt(2, 21);
    double borrows = note("visits", pick(6, 10, 10, 20, 35) / 10.0);
    Step query = sleep("query", size / perSecond / borrows);
    return base.with(Pool.of(kind, DB, size).withTimeout(30))
        .endpoint("/a", 1, littleWork(), ownTime(), visits(borrows, hold(DB, query)));
  }

  private Service threadBound(Service base) {
    int threads = random.nextInt(4, 41);
    double share = between(0.1, 0.4);
    Step own = sleep("own", (1 - share) * threads / perSecond);
    return base.with(Pool.tomcat(threads))
        .with(Pool.hikari(DB, (int) (2 * share * threads) + 3))
        .endpoint(
            "/a", 1, littleWork(), own, hold(DB, sleep("query", share * threads / perSecond)));
  }

  private Service balanced(Service base) {
    int size = random.nextInt(2, 9);
    int threads = (int) (size * between(2, 4));
    Step own = sleep("own", (threads * between(0.85, 1.15) - size) / perSecond);
    return base.with(Pool.tomcat(threads))
        .with(Pool.hikari(DB, size))
        .endpoint("/a", 1, littleWork(), own, hold(DB, sleep("query", size / perSecond)));
  }

  private Service processorBound(Service base, double usableCores) {
    double work = usableCores / perSecond;
    // Mapping rows while the connection is held makes hold time rise with load, as a lock would.
    double inside = random.nextInt(3) == 0 ? between(0.1, 0.4) : 0;
    Step query = sleep("query", between(0.002, 0.01));
    Step borrow = inside == 0 ? hold(DB, query) : hold(DB, query, compute("rows", work * inside));
    return base.with(Pool.hikari(DB, pick(10, 20, 30)))
        .endpoint("/a", 1, compute("cpu", work * (1 - inside)), ownTime(), borrow);
  }

  private Service hiddenBound(Service base, int servers, double contention) {
    Step inside = hold(HIDDEN, sleep("hidden", servers / perSecond / replicas));
    return base.with(Pool.hikari(DB, Math.max(3 * servers, pick(10, 15, 20, 30))))
        .with(Pool.hidden(HIDDEN, servers).withContention(contention))
        .endpoint(
            "/a",
            1,
            littleWork(),
            ownTime(),
            hold(DB, sleep("query", between(.002, .015)), inside));
  }

  private Service twoPools(Service base) {
    int first = random.nextInt(2, 13);
    int second = random.nextInt(2, 9);
    double borrows = note("visits", between(0.3, 2));
    Step main = hold(DB, sleep("query", first / perSecond * between(0.4, 1.1)));
    Step other = hold("reports", sleep("report", second / perSecond / borrows * between(0.6, 1.1)));
    return base.with(Pool.hikari(DB, first))
        .with(Pool.hikari("reports", second))
        .endpoint("/a", 1, littleWork(), ownTime(), main, visits(borrows, other));
  }

  private Service mixed(Service base) {
    int size = random.nextInt(2, 11);
    int borrows = random.nextInt(2, 6);
    double share = note("borrowing", between(0.2, 0.8));
    Step query = hold(DB, sleep("query", size / perSecond / borrows / share));
    return base.with(Pool.hikari(DB, size))
        .endpoint("/a", share, littleWork(), ownTime(), visits(borrows, query))
        .endpoint("/b", 1 - share, littleWork(), ownTime());
  }

  private Service shortQueries(Service base) {
    int size = pick(1, 2);
    double seconds = between(0.0006, 0.003);
    double borrows = note("visits", Math.min(8, size / perSecond / seconds));
    return base.with(Pool.hikari(DB, size))
        .endpoint("/a", 1, ownTime(), visits(borrows, hold(DB, sleep("query", seconds))));
  }

  private Service pipeline(Service base) {
    double share = between(0.25, 0.75);
    return base.with(Pool.executor("first", cores * random.nextInt(1, 9)))
        .with(Pool.executor("second", cores * random.nextInt(1, 5)))
        .jobs(
            hold("first", compute("cpu1", share * cores / perSecond)),
            hold("second", compute("cpu2", (1 - share) * cores / perSecond)));
  }

  /** Processor work that takes a small part of the cores at capacity. */
  Step littleWork() {
    return compute("cpu", Math.min(between(0.0003, 0.003), 0.4 * cores / perSecond));
  }

  Step ownTime() {
    return sleep("own", between(0.003, 0.05));
  }

  Step sleep(String name, double seconds) {
    return Step.sleep(times(name, seconds));
  }

  Step compute(String name, double seconds) {
    return Step.compute(times(name, seconds));
  }

  private Times times(String name, double seconds) {
    notes.append(Sheet.format(" %s=%.1fms", name, 1000 * seconds));
    return times(seconds);
  }

  private Times times(double seconds) {
    return switch (distribution) {
      // With no jitter at all, a load test's clients would march in step for ever.
      case "constant" -> chance -> seconds * chance.nextDouble(0.92, 1.08);
      case "uniform" -> Times.uniform(seconds);
      case "lognormal" -> Times.lognormal(seconds, 1);
      case "heavy-tailed" -> Times.lognormal(seconds, 4);
      case "bimodal" -> Times.bimodal(seconds);
      default -> Times.exponential(seconds);
    };
  }

  double note(String name, double value) {
    notes.append(Sheet.format(" %s=%.3g", name, value));
    return value;
  }

  double between(double low, double high) {
    return random.nextDouble(low, high);
  }

  int pick(int... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
