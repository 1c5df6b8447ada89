package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.AdviceConfig;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.graph.Place;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A service's state, and the one sentence that explains it.
 *
 * @param reason what is missing, if there is no saturation throughput
 */
public record Verdict(State state, String sentence, @Nullable String reason) {
  /** A forecast alone raises no alarm: the service must also be this loaded already. */
  private static final double PRESSED = 0.8;

  /** Less is needed when saturation is so near that the next scrapes could come too late. */
  private static final double PRESSED_IF_IMMINENT = 0.65;

  /** Chance seldom queues this many callers for each slot of a pool that has room. */
  private static final double QUEUED_PER_SLOT = 3;

  /** "So near" is within this many scrapes, and no more than these seconds. */
  private static final double IMMINENT_SCRAPES = 2;

  private static final double IMMINENT_SECONDS = 120;

  /** Cores can be nine tenths busy and keep up. Above this, work is waiting for them. */
  private static final double CORES_EXHAUSTED_RATIO = 0.97;

  /** Time still to wait is rounded up to the shortest usual scrape interval. */
  private static final double WAIT_STEP_SECONDS = 5;

  /** The same verdict after another sentence about the same service. */
  Verdict after(String lead, String name) {
    String again =
        sentence.startsWith(name + " ") ? "It" + sentence.substring(name.length()) : sentence;
    return new Verdict(state, lead + " " + again, reason);
  }

  static Verdict of(Assessment service) {
    String name = service.name();
    Solution solution = service.solution();
    String reason = solution == null ? missing(service) : null;
    String saturation = saturation(service);
    if (saturation != null) {
      return new Verdict(State.SATURATED, name + " " + saturation + ".", reason);
    } else if (solution == null) {
      return new Verdict(
          State.LEARNING, "Cannot tell yet for " + name + ", because " + reason, reason);
    }
    SolvedTree main = service.main();
    String standing =
        solution.wide()
            ? Formats.fill(
                "%s requests/s against a capacity of %s",
                main.loadPerSecond(), capacity(service, solution))
            : Formats.fill(
                "%s requests/s is %s of its capacity of %s",
                main.loadPerSecond(),
                Formats.percent(main.utilisation()),
                capacity(service, solution));
    String risk = risk(service, standing);
    if (risk != null) {
      return new Verdict(
          State.AT_RISK, name + (main.unchanged() ? " is " : " would be ") + risk + ".", null);
    }
    // Room that rests on the upper part of an interval is not known to be there.
    boolean unsure =
        main.loadPerSecond()
            > service.inputs().advice().riskUtilisation()
                * (solution.wide() ? solution.capacity().low() : solution.perSecond());
    // One scrape's queue is no trouble yet, but no one should read "has room" beside it.
    AssessedPool queued =
        innermost(
            service,
            pool ->
                pool.tree().unchanged()
                    && pool.status().waiting()
                        > QUEUED_PER_SLOT * pool.size() * service.replicas());
    String gap = Caveats.unknownBound(service, solution);
    String room =
        unsure || queued != null || gap != null
            ? " may have room"
            : main.unchanged() ? " has room" : " would have room";
    String but =
        queued != null
            ? Formats.fill(
                ", but %s %s wait for %s just now",
                queued.status().waiting(),
                queued.status().consumer() == null ? "callers" : "records",
                queued.name())
            : service.failingRatio() > 0
                ? ", but many requests fail"
                : gap != null ? ", but " + gap : "";
    return new Verdict(State.OK, name + room + but + ": " + standing + ".", null);
  }

  /** How the service is saturated, as the words after its name; null if it is not. */
  private static @Nullable String saturation(Assessment service) {
    Solution solution = service.solution();
    if (solution != null && saturated(service, solution)) {
      SolvedTree main = service.main();
      return Formats.fill(
          "%s saturated: %s%s requests/s against a capacity of %s",
          main.unchanged() ? "is" : "would be",
          main.demandHidden() ? "at least " : "",
          main.loadPerSecond(),
          capacity(service, solution));
    }
    AssessedPool full = innermost(service, AssessedPool::overwhelmed);
    AssessedPool pool =
        full != null
            ? full
            : innermost(service, top -> top.parent() == null && top.tree().overloaded());
    if (pool == null) {
      return null;
    }
    double waiting = pool.status().waiting();
    return Formats.fill(
        "is saturated in one pool: %s cannot keep up%s",
        pool.phrase(),
        full != null && waiting > 0 ? Formats.fill(", and %s are waiting", waiting) : "");
  }

  /** The last such pool in the first tree that has one. */
  private static @Nullable AssessedPool innermost(
      Assessment service, Predicate<AssessedPool> test) {
    return service.pools().stream()
        .filter(test)
        .reduce((outer, inner) -> inner.tree().equals(outer.tree()) ? inner : outer)
        .orElse(null);
  }

  /** How the service, or an executor that stands alone, is at risk; null if neither is. */
  private static @Nullable String risk(Assessment service, String standing) {
    if (atRisk(service, service.main())) {
      double seconds = service.main().secondsUntilSaturation();
      String soon = ", and rising load will saturate it in about ";
      return "at risk: "
          + standing
          + (seconds > 0 ? soon + Formats.duration(Math.ceil(seconds)) : "");
    }
    return service.pools().stream()
        .filter(pool -> !service.stages().contains(pool.name()) && atRisk(service, pool.tree()))
        .map(
            top ->
                Formats.fill(
                    "at risk in one pool: %s are %s used",
                    top.phrase(), Formats.percent(top.tree().utilisation())))
        .findFirst()
        .orElse(null);
  }

  private static boolean saturated(Assessment service, Solution solution) {
    SolvedTree main = service.main();
    // A full pool at a load that the model finds easy is reported as that pool's trouble instead.
    boolean queueing =
        service.trees().stream()
            .anyMatch(tree -> solution.equals(tree.solution()) && tree.overwhelmed());
    return main.overloaded()
        || (main.unchanged()
            && main.utilisation() > SolvedTree.NEAR_CAPACITY_RATIO
            && (queueing || service.fit().cpuUtilisation() > CORES_EXHAUSTED_RATIO));
  }

  /**
   * A few long holders make an unmeasured limit look nearer than it is. So load alone raises an
   * alarm only against the top of its interval, or once it has reached the estimate itself.
   */
  private static double sureShare(SolvedTree tree, AdviceConfig advice) {
    Solution solution = tree.solution();
    return solution != null && tree.unchanged() && solution.limit().kind() == Station.Kind.HIDDEN
        ? Math.max(advice.riskUtilisation(), solution.perSecond() / solution.capacity().high())
        : 1;
  }

  static boolean atRisk(Assessment service, SolvedTree tree) {
    AdviceConfig advice = service.inputs().advice();
    double scrapeSeconds = service.fit().scrapeSeconds();
    ArrivalRate demand = tree.fit().demand();
    double margin = tree.unchanged() ? 1 - demand.relativeError() : 1;
    // A sudden jump must not wait for the half-minute mean to catch up.
    double surge = tree.utilisation() * demand.surgePerSecond() / tree.loadPerSecond();
    double seconds = tree.secondsUntilSaturation();
    // A line through a step overshoots, so the trend counts only as far as the newest load bears it
    // out.
    double lagSeconds = Math.max(PoolStatus.LATELY_SECONDS, scrapeSeconds) / 2;
    double byNow =
        tree.utilisation()
            * Math.min(
                demand.trendPerSecond(),
                demand.perSecond() + demand.risePerSecondSquared() * lagSeconds)
            / tree.loadPerSecond();
    boolean imminent = seconds <= Math.min(IMMINENT_SECONDS, IMMINENT_SCRAPES * scrapeSeconds);
    double sure = sureShare(tree, advice);
    return tree.utilisation() * margin * sure >= advice.riskUtilisation()
        || (tree.unchanged()
            && surge * sure >= Math.max(Usage.FULL_RATIO, advice.riskUtilisation()))
        || (seconds <= advice.warningSeconds()
            && byNow >= (imminent ? PRESSED_IF_IMMINENT : PRESSED));
  }

  static String capacity(Assessment service, Solution solution) {
    CapacityInterval capacity = solution.capacity();
    String limit = limit(service, solution);
    return solution.wide()
        ? Formats.fill(
            "somewhere from %s to %s, with %s likeliest to run out",
            capacity.low(), capacity.high(), limit)
        : Formats.fill(
            "%s (%s to %s), set by %s",
            capacity.estimate(), capacity.low(), capacity.high(), limit);
  }

  private static String limit(Assessment service, Solution solution) {
    Station.Id limit = solution.limit();
    Place behind = limit.kind() == Station.Kind.DEPENDENCY ? service.behind(limit) : null;
    Place place =
        solution.equals(service.solution()) ? OriginVerdict.seenOver(behind, service) : behind;
    if (place != null) {
      return PlaceWords.what(place);
    }
    return switch (limit.kind()) {
      case CPU -> "the processor";
      case HIDDEN, DEPENDENCY -> PlaceWords.unmeasured(limit.name());
      case POOL -> service.pool(limit.name()).phrase();
    };
  }

  /** What is missing, and how much more is needed. */
  private static String missing(Assessment service) {
    ServiceFit.Tree main = service.trees().isEmpty() ? null : service.main().fit();
    double seconds = main == null ? 0 : main.seconds();
    double completions = main == null ? 0 : main.completions();
    String blocker = service.inputs().blocker();
    if (!service.fit().ratesKnown()) {
      return "one scrape with no process uptime gives no rates; give a second scrape, a minute or more later.";
    } else if (main == null && service.fit().scrapeSeconds() > 0) {
      return Objects.requireNonNullElse(
          blocker,
          "it reports no pool, and has served no request but probes; send it traffic, or run doctor to see what is missing.");
    } else if (seconds < ServiceFit.LEAST_SECONDS) {
      double steps = Math.ceil((ServiceFit.LEAST_SECONDS - seconds) / WAIT_STEP_SECONDS);
      return Formats.fill(
          "only %s s of usable metrics have been seen (a process's first 20 s do not count); about %s s more are needed.",
          Math.round(seconds), steps * WAIT_STEP_SECONDS);
    } else if (Double.isNaN(completions)) {
      return Objects.requireNonNullElse(
          blocker,
          "no metric counts its requests or tasks; a request timer such as http.server.requests is needed.");
    } else if (completions < ServiceFit.LEAST_COMPLETIONS) {
      return Formats.fill(
          "%s succeeded in %s; %s more are needed.",
          completions == 0
              ? "no request has"
              : "only " + Math.round(completions) + " requests have",
          Formats.duration(Math.rint(seconds)),
          Math.ceil(ServiceFit.LEAST_COMPLETIONS - completions));
    } else if (!service.inputs().config().pipeline().isEmpty()) {
      return "a pipeline needs the process's CPU time, its cores, and a timer or busy gauge for every stage named in the config.";
    }
    return Objects.requireNonNullElse(
        blocker,
        "no pool has both a known size and a known hold time, and there is no CPU time; give a size in the config, or run doctor to see what is missing.");
  }
}
