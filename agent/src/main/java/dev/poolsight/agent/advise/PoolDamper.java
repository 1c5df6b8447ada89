package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.Words;
import dev.poolsight.agent.config.DampingConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.PoolReport.Advice;
import dev.poolsight.agent.report.ServiceReport;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Damps the pools of one report, one at a time. */
final class PoolDamper {
  /** A pool with its damped advice, and what to remember of it. */
  record Outcome(PoolReport pool, PoolMemory memory) {}

  private record Move(Damped wanted, String reason) {}

  /** Bounds that a larger size would also satisfy. */
  private static final Set<String> SOFT_BOUNDS = Set.of("headroom", "wait_target");

  /** In a long rise, going this far past the need saves most of the small steps. */
  private static final double OVERSHOOT_FACTOR = 1.5;

  /** Under overload the need is only a lower bound, and creeping up on it would take many steps. */
  private static final int HIDDEN_DEMAND_FACTOR = 2;

  private static final double WORTHWHILE_GAIN_RATIO = 0.05;

  private final DampingConfig config;
  private final ServiceReport report;
  private final Pace before;
  private final Pace pace;
  private final boolean allGrowthApplied;

  PoolDamper(
      DampingConfig config,
      ServiceReport report,
      Pace before,
      Pace pace,
      boolean allGrowthApplied) {
    this.config = config;
    this.report = report;
    this.before = before;
    this.pace = pace;
    this.allGrowthApplied = allGrowthApplied;
  }

  /** Damps a pool that has fresh advice. */
  Outcome damp(PoolReport pool, PoolConfig settings, @Nullable PoolMemory last) {
    Advice advice = Objects.requireNonNull(pool.advice());
    int need = Math.max(1, Math.max(advice.neededSize(), advice.floor()));
    int actual = pool.size() == null || pool.size() < 1 ? need : pool.size();
    PoolMemory memory =
        last == null
            ? new PoolMemory(
                pool.kind(), Damped.at(actual), actual, actual, actual, 0, actual, advice, null)
            : noticeResize(last, pool);
    Trial trial = memory.trial() == null ? null : memory.trial().next(pace, allGrowthApplied);
    boolean stopped = trial != null && trial.failed();

    Move move = bounded(move(memory, advice, need, actual, stopped), advice, settings);
    int size = move.wanted.size();
    PoolReport damped = Pools.resized(pool, size, null, move.reason);
    // A new replica starts at its own size. Giving it back the size it had is not a new change.
    boolean restoring = size == memory.appliedSize() && size != actual;
    if (restoring && pace.holding() && !stopped) {
      damped = Pools.resized(pool, size, null, "This size was in use until a replica restarted.");
    } else if (pace.holding() || stopped) {
      damped = Pools.held(damped, move.reason);
    }
    return new Outcome(
        damped,
        new PoolMemory(
            pool.kind(),
            move.wanted,
            advice.safeToApply() ? size : Math.min(size, memory.trustedSize()),
            actual,
            memory.ownSize(),
            memory.appliedSize(),
            size,
            advice,
            trial));
  }

  /** Repeats the last advice for a pool that has none now. */
  Outcome keep(PoolReport pool, PoolMemory last) {
    String why = report.reason() == null ? "" : " " + report.reason();
    return new Outcome(
        pool.withAdvice(last.publishedSize(), last.published())
            .notSafe("This is the last advice; there is no current fit to check it against." + why),
        noticeResize(last, pool));
  }

  private PoolMemory noticeResize(PoolMemory last, PoolReport pool) {
    Integer size = pool.size();
    if (size == null || size < 1 || size == last.actualSize()) {
      return last;
    }
    boolean followed = last.followsAdvice(size);
    boolean ownIdea = !followed && size != last.ownSize();
    // Once a budget's cut is applied, the size wanted before it must not spring back.
    boolean cutApplied = size == last.publishedSize() && size < last.wanted().size();
    Trial begun = followed && size != last.appliedSize() ? Trial.begin(last, size, before) : null;
    boolean stopped = last.trial() != null && last.trial().failed();
    return new PoolMemory(
        last.kind(),
        ownIdea || cutApplied ? Damped.at(size) : last.wanted(),
        ownIdea || followed ? size : last.trustedSize(),
        size,
        ownIdea ? size : last.ownSize(),
        followed ? size : last.appliedSize(),
        last.publishedSize(),
        last.published(),
        stopped && !ownIdea ? last.trial() : begun);
  }

  private Move move(PoolMemory memory, Advice advice, int need, int actual, boolean stopped) {
    Damped wanted = memory.wanted().aged(need, advice.high(), pace.elapsedSeconds());
    if (pace.holding()) {
      String cause = pace.resizeHoldSeconds() > 0 ? "a resize" : "a deploy or shift";
      String time = Words.duration(config.holdSeconds());
      return new Move(wanted, "Held for " + time + " after " + cause + ", to measure its effect.");
    }
    if (stopped) {
      return new Move(
          wanted.size() > actual ? Damped.at(actual) : wanted,
          "The last growth did not bring the predicted gain.");
    }
    boolean actualInRange = actual >= advice.low() && actual <= advice.high();
    if (before.resizeHoldSeconds() > 0 && actualInRange && actual != wanted.size()) {
      wanted = Damped.at(actual);
    }
    if (advice.safeToApply() && wanted.size() > Math.max(advice.high(), memory.trustedSize())) {
      // It grew on a fit that was not to be trusted, so it has not earned the shrink delay.
      wanted = Damped.at(Math.max(need, memory.trustedSize()));
    }
    if (wanted.size() < advice.low()) {
      return grow(wanted, advice, need, actual);
    }
    if (wanted.size() > advice.high()) {
      return shrink(wanted, advice, need);
    }
    return new Move(
        wanted,
        wanted.size() == need
            ? advice.reason()
            : wanted.size()
                + " lies in the good range, "
                + advice.low()
                + " to "
                + advice.high()
                + ".");
  }

  private Move grow(Damped wanted, Advice advice, int need, int actual) {
    boolean soft = SOFT_BOUNDS.contains(advice.boundBy());
    boolean demandHidden = report.load() != null && report.load().demandIsLowerBound();
    int target = need;
    if (soft && demandHidden) {
      target = Math.max(need, HIDDEN_DEMAND_FACTOR * actual);
    } else if (soft && wanted.risingSeconds() > 0) {
      target = Math.max(need, Math.min(advice.high(), (int) Math.ceil(need * OVERSHOOT_FACTOR)));
    }
    Damped grown = wanted.grownTo(Math.min(target, Pace.largestStep(actual, report, config)));
    if (demandHidden) {
      // Steps out of overload are no sign that the load itself is rising.
      grown = Damped.at(grown.size());
    }
    if (grown.size() < need) {
      return new Move(
          grown, "A step towards " + need + ": the service has not been seen at such a size.");
    }
    return new Move(
        grown,
        grown.size() == need
            ? advice.reason()
            : "It needs "
                + need
                + (demandHidden
                    ? " at least; overload hides the true demand."
                    : " now, and its need keeps rising."));
  }

  private Move shrink(Damped wanted, Advice advice, int need) {
    if (excessDoesHarm(advice)) {
      return new Move(advice.safeToApply() ? Damped.at(need) : wanted, advice.reason());
    }
    String delay = Words.duration(config.shrinkDelaySeconds());
    Damped shrunk = advice.safeToApply() ? wanted.shrunkAfter(config.shrinkDelaySeconds()) : wanted;
    return new Move(
        shrunk,
        shrunk.size() < wanted.size()
            ? "The largest need of the last " + delay + " was " + shrunk.size() + "."
            : need
                + " would do now; the advice shrinks once it has been too large for "
                + delay
                + ".");
  }

  /** A spare slot is cheap, so shrinking can wait, unless the spare slots are the trouble. */
  private boolean excessDoesHarm(Advice advice) {
    Double gain = advice.predictedGainRatio();
    boolean collapses =
        report.findings().stream().anyMatch(f -> f.code().equals("pipeline_collapse"));
    return (advice.boundBy().equals("pipeline") && collapses)
        || (advice.boundBy().equals("downstream")
            && gain != null
            && gain > WORTHWHILE_GAIN_RATIO
            && report.pools().stream().noneMatch(Pools::growing));
  }

  /** Hard bounds are not damped. In a conflict, which is reported, the maximum is kept. */
  private static Move bounded(Move move, Advice advice, PoolConfig settings) {
    int size = move.wanted.size();
    int maximum = Objects.requireNonNullElse(settings.maxSize(), Integer.MAX_VALUE);
    if (Math.max(size, advice.floor()) > maximum) {
      return new Move(Damped.at(maximum), "The configured maximum is " + maximum + ".");
    }
    return size < advice.floor()
        ? new Move(
            Damped.at(advice.floor()),
            "The minimum and the deadlock rule need " + advice.floor() + ".")
        : move;
  }
}
