package dev.poolsight.benchmarks.scorecard.incident;

import static dev.poolsight.benchmarks.scorecard.incident.Victim.DB;
import static dev.poolsight.benchmarks.scorecard.incident.Victim.logUniform;
import static dev.poolsight.benchmarks.scorecard.incident.Victim.pick;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.when;

import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.incident.Script.Event;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * One fault, drawn to suit its victim so that it is bad enough to hurt.
 *
 * @param service the victim, with the steps that the fault turns on
 * @param onset timed from the fault's start
 * @param loadRatio load during the fault over capacity, or 0 to leave the load alone
 */
record Fault(
    Service service,
    List<Event> onset,
    Consumer<Simulation> cure,
    double loadRatio,
    String description) {
  private static final String SWITCH = "fault";
  private static final String REMOTE = "remote";
  private static final String BATCH = "batch";

  private Fault(
      Service service, Consumer<Simulation> onset, Consumer<Simulation> cure, String description) {
    this(service, List.of(new Event(0, onset)), cure, 0, description);
  }

  static Fault draw(Kind kind, Victim victim, boolean timers, SplittableRandom random) {
    return switch (kind) {
      case SLOWDOWN -> slowdown(victim, random);
      case HANG -> hang(victim, random);
      case DEADLOCK -> deadlock(victim, random);
      case LEAK -> leak(victim, random);
      case LOST_DATABASE ->
          new Fault(
              victim.plain(),
              run -> run.limitOpen(DB, 0),
              run -> run.limitOpen(DB, Pool.UNBOUNDED),
              "no connection opens");
      case BACKGROUND_FLOOD -> flood(victim, timers, random);
      case BURST -> {
        double ratio = logUniform(random, 1.15, 2.5);
        yield new Fault(
            victim.plain(),
            List.of(),
            run -> {},
            ratio,
            Sheet.format("load goes to %.2f of capacity", ratio));
      }
      case NOISY_NEIGHBOUR -> {
        double taken = 1 - victim.coresUtilisation / logUniform(random, 0.95, 2.5);
        yield new Fault(
            victim.plain(),
            run -> run.takeCores(taken),
            run -> run.takeCores(0),
            Sheet.format("%.0f%% of the cores are taken", 100 * taken));
      }
    };
  }

  /** How long it takes to do its worst. */
  int onsetSeconds() {
    return onset.stream().mapToInt(Event::second).max().orElse(0);
  }

  /** Queries that ask for about the whole pool or far more; or a slow call, which may fill none. */
  private static Fault slowdown(Victim victim, SplittableRandom random) {
    boolean queries = random.nextInt(3) > 0;
    double calmSeconds = queries ? victim.querySeconds : victim.callSeconds;
    double slowSeconds =
        queries
            ? logUniform(random, 0.9, 3) * victim.connections / victim.perSecond
            : logUniform(random, 1, 8);
    double factor = Math.max(3, slowSeconds / calmSeconds);
    String pool = queries ? DB : Pool.TOMCAT;
    return new Fault(
        victim.plain(),
        run -> run.slow(pool, factor),
        run -> run.slow(pool, 1),
        Sheet.format("the %s takes %.1f times as long", queries ? "query" : "call", factor));
  }

  private static Fault hang(Victim victim, SplittableRandom random) {
    double timeoutSeconds =
        random.nextBoolean() ? Double.POSITIVE_INFINITY : pick(random, 10.0, 30.0, 60.0);
    boolean holding = random.nextInt(3) == 0;
    // One endpoint's hang stalls the rest only if it keeps threads that can run out.
    boolean partial =
        Double.isInfinite(timeoutSeconds) && !victim.virtualThreads && random.nextBoolean();
    double share = partial ? random.nextDouble(0.3, 0.7) : 1;
    List<Step> call = List.of(hold(REMOTE));
    Service service =
        victim
            .base()
            .with(Pool.hidden(REMOTE, Pool.UNBOUNDED).withTimeout(timeoutSeconds))
            .endpoint(
                "/checkout",
                share,
                holding ? victim.request(List.of(), call) : victim.request(call, List.of()));
    return new Fault(
        partial
            ? service.endpoint("/browse", 1 - share, victim.request(List.of(), List.of()))
            : service,
        run -> run.resize(REMOTE, 0),
        run -> run.resize(REMOTE, Pool.UNBOUNDED),
        Sheet.format(
            "%.0f%% hang for %.0f s%s",
            100 * share, timeoutSeconds, holding ? " holding a connection" : ""));
  }

  /** The pool would carry the longer holds, if only no borrower waited for it while holding it. */
  private static Fault deadlock(Victim victim, SplittableRandom random) {
    double secondQuery = victim.querySeconds / 4;
    double allHolds = random.nextDouble(0.75, 0.9) * victim.connections / victim.perSecond;
    double between = Math.max(0, allHolds - victim.querySeconds - 2 * secondQuery);
    Step second = when(SWITCH, victim.sleep(between), hold(DB, victim.sleep(secondQuery)));
    boolean restarts = Double.isInfinite(victim.timeoutSeconds) || random.nextInt(3) == 0;
    return new Fault(
        victim.base().endpoint("/browse", 1, victim.request(List.of(), List.of(second))),
        run -> run.turn(SWITCH, true),
        run -> {
          run.turn(SWITCH, false);
          if (restarts) {
            run.deploy(run.service());
          }
        },
        "requests take a second connection" + (restarts ? " until a restart" : ""));
  }

  private static Fault leak(Victim victim, SplittableRandom random) {
    int drainSeconds = random.nextInt(60, 301);
    List<Event> leaks = new ArrayList<>();
    for (int i = 1; i <= victim.connections; i++) {
      leaks.add(new Event(drainSeconds * i / victim.connections, run -> run.leakNext(DB)));
    }
    boolean restarts = random.nextBoolean();
    return new Fault(
        victim.plain(),
        leaks,
        restarts ? run -> run.deploy(run.service()) : run -> run.reclaim(DB),
        0,
        Sheet.format(
            "the pool leaks away in %d s, until %s",
            drainSeconds, restarts ? "a restart" : "it is reclaimed"));
  }

  /** A batch job with more threads than there are connections, and work for all of them. */
  private static Fault flood(Victim victim, boolean timers, SplittableRandom random) {
    int threads = victim.connections * random.nextInt(3, 7);
    double holdSeconds =
        Math.max(logUniform(random, 0.3, 2), 5 * (victim.querySeconds + victim.callSeconds));
    double perSecond = random.nextDouble(1.3, 2) * victim.connections / holdSeconds;
    // With neither pool timers nor the job's own metrics, a flood is a slowdown to any observer.
    boolean seen = !timers || random.nextBoolean();
    Pool batch =
        seen ? Pool.executor(BATCH, threads) : Pool.hidden(BATCH, threads * victim.replicas);
    return new Fault(
        victim
            .plain()
            .with(batch.withQueue(0))
            .background(perSecond, when(SWITCH, hold(BATCH, hold(DB, victim.sleep(holdSeconds))))),
        run -> run.turn(SWITCH, true),
        run -> run.turn(SWITCH, false),
        Sheet.format(
            "%d %s threads borrow for %.1f s each",
            threads, seen ? "reported" : "unreported", holdSeconds));
  }
}
