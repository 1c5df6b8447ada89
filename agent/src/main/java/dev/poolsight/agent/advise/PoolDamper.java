package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.config.DampingConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Damps the pools of one assessment, one at a time. */
final class PoolDamper {
  private record Move(DampedSize wanted, String reason) {}

  /** In a long rise, going this far past the need saves most of the small steps. */
  private static final double OVERSHOOT_FACTOR = 1.5;

  /** Under overload the need is only a lower bound, and creeping up on it would take many steps. */
  private static final int HIDDEN_DEMAND_FACTOR = 2;

  /** A smaller gain is within the error of the model, and does not justify a sudden cut. */
  private static final double WORTHWHILE_GAIN_RATIO = 0.05;

  private final DampingConfig config;
  private final Advice undamped;
  private final Conditions now;
  private final DampingTimers before;
  private final DampingTimers timers;
  private boolean allGrowthApplied = true;

  PoolDamper(DampingConfig config, Advice undamped, AdviceState last) {
    this.config = config;
    this.undamped = undamped;
    now = undamped.conditions();
    before = last.timers();
    boolean resized = false;
    for (Conditions.Pool pool : now.pools()) {
      PoolMemory memory = last.pools().get(pool.name());
      if (memory != null && pool.size() > 0) {
        // Going back to the size that was in use needs no new measurement.
        resized |= pool.size() != memory.actualSize() && pool.size() != memory.appliedSize();
        allGrowthApplied &= pool.size() >= memory.published().size() || memory.gainCheck() != null;
      }
    }
    timers = before.next(undamped, resized, config);
  }

  DampingTimers timers() {
    return timers;
  }

  /** Damps a pool that has fresh advice. */
  PoolMemory damp(
      Conditions.Pool pool, Recommendation fresh, PoolConfig settings, @Nullable PoolMemory last) {
    int need = Math.max(fresh.need().needed(), fresh.need().floor());
    int actual = pool.size() < 1 ? need : pool.size();
    PoolMemory memory =
        last == null
            ? new PoolMemory(
                pool.info(), DampedSize.at(actual), actual, actual, actual, 0, fresh, null)
            : noticeResize(last, pool);
    GainCheck check =
        memory.gainCheck() == null ? null : memory.gainCheck().next(timers, allGrowthApplied);
    boolean stopped = check != null && check.failed();

    Move move = move(memory, fresh, need, actual, stopped);
    // Hard bounds are not damped. In a conflict, which is reported, the maximum is kept.
    int floor = fresh.need().floor();
    int maximum = Objects.requireNonNullElse(settings.maxSize(), Integer.MAX_VALUE);
    if (Math.max(move.wanted.size(), floor) > maximum) {
      move = new Move(DampedSize.at(maximum), "The configured maximum is " + maximum + ".");
    } else if (move.wanted.size() < floor) {
      move =
          new Move(DampedSize.at(floor), "The minimum and the deadlock rule need " + floor + ".");
    }
    int size = move.wanted.size();
    Recommendation damped = fresh.resized(size, move.reason);
    if (floor > maximum) {
      damped = damped.held(Hold.Cause.CONFLICT.hold(floor));
    } else if (timers.holding() && !stopped && size == memory.appliedSize() && size != actual) {
      // A new replica starts at its own size. Giving it back the size it had is not a new change.
      damped = fresh.resized(size, "This size was in use until a replica restarted.");
    } else if (timers.holding()) {
      String cause = timers.resizeHoldSeconds() > 0 ? "a resize" : "a deploy or shift";
      damped = damped.held(Hold.Cause.SETTLING.hold(Formats.duration(config.holdSeconds()), cause));
    } else if (stopped) {
      damped = damped.held(Hold.Cause.GAIN_NOT_ACHIEVED.hold());
    }
    int trusted = fresh.safeToApply() ? size : Math.min(size, memory.trustedSize());
    return new PoolMemory(
        pool.info(),
        move.wanted,
        trusted,
        actual,
        memory.ownSize(),
        memory.appliedSize(),
        damped,
        check);
  }

  /** Repeats the last advice for a pool that has none now. */
  PoolMemory keep(Conditions.Pool pool, PoolMemory last) {
    Recommendation old = last.published();
    Hold hold = Hold.Cause.NO_FIT.hold(now.fitted() ? "" : " It is learning: " + now.missing());
    return noticeResize(last, pool)
        .withPublished(new Recommendation(old.size(), old.need(), Double.NaN, old.reason(), hold));
  }

  private PoolMemory noticeResize(PoolMemory last, Conditions.Pool pool) {
    int size = pool.size();
    if (size < 1 || size == last.actualSize()) {
      return last;
    }
    boolean followed = last.followsAdvice(size);
    boolean ownIdea = !followed && size != last.ownSize();
    // Once a budget's cut is applied, the size wanted before it must not spring back.
    boolean cutApplied = size == last.published().size() && size < last.wanted().size();
    GainCheck check = null;
    if (last.gainCheck() != null && last.gainCheck().failed() && !ownIdea) {
      check = last.gainCheck();
    } else if (followed && size != last.appliedSize()) {
      // The promise was for the whole step. For a part of it, the model is asked again.
      double gain =
          size == last.published().size()
              ? last.published().gainRatio()
              : 1 / now.solver().capacityRatio(pool.name(), Map.of(pool.name(), last.actualSize()))
                  - 1;
      check = GainCheck.begin(last.actualSize(), size, gain, before);
    }
    return new PoolMemory(
        last.info(),
        ownIdea || cutApplied ? DampedSize.at(size) : last.wanted(),
        ownIdea || followed ? size : last.trustedSize(),
        size,
        ownIdea ? size : last.ownSize(),
        followed ? size : last.appliedSize(),
        last.published(),
        check);
  }

  private Move move(
      PoolMemory memory, Recommendation fresh, int need, int actual, boolean stopped) {
    int low = fresh.need().low();
    int high = fresh.need().high();
    DampedSize wanted = memory.wanted().aged(need, high, timers.elapsedSeconds());
    if (timers.holding()) {
      return new Move(wanted, fresh.reason());
    } else if (stopped) {
      return new Move(wanted.size() > actual ? DampedSize.at(actual) : wanted, fresh.reason());
    }
    if (before.resizeHoldSeconds() > 0
        && actual >= low
        && actual <= high
        && actual != wanted.size()) {
      wanted = DampedSize.at(actual);
    }
    if (fresh.safeToApply() && wanted.size() > Math.max(high, memory.trustedSize())) {
      // It grew on a fit that was not to be trusted, so it has not earned the shrink delay.
      wanted = DampedSize.at(Math.max(need, memory.trustedSize()));
    }
    if (wanted.size() < low) {
      return grow(wanted, fresh, need, actual);
    } else if (wanted.size() > high) {
      return shrink(wanted, fresh, need);
    }
    String inRange = Formats.fill("%s lies in the good range, %s to %s.", wanted.size(), low, high);
    return new Move(wanted, wanted.size() == need ? fresh.reason() : inRange);
  }

  private Move grow(DampedSize wanted, Recommendation fresh, int need, int actual) {
    Sizes.Reason bound = fresh.need().reason();
    // A larger size satisfies these bounds too.
    boolean soft = bound == Sizes.Reason.HEADROOM || bound == Sizes.Reason.WAIT_TARGET;
    int target = need;
    if (soft && now.demandHidden()) {
      target = Math.max(need, HIDDEN_DEMAND_FACTOR * actual);
    } else if (soft && wanted.risingSeconds() > 0) {
      target =
          Math.max(need, Math.min(fresh.need().high(), (int) Math.ceil(need * OVERSHOOT_FACTOR)));
    }
    DampedSize grown =
        wanted.grownTo(Math.min(target, DampingTimers.largestStep(actual, now, config)));
    String reason = fresh.reason();
    if (grown.size() < need) {
      reason = "A step towards " + need + ": the service has not been seen at such a size.";
    } else if (grown.size() > need && now.demandHidden()) {
      reason = "It needs " + need + " at least; overload hides the true demand.";
    } else if (grown.size() > need) {
      reason = "It needs " + need + " now, and its need keeps rising.";
    }
    // Steps out of overload are no sign that the load itself is rising.
    return new Move(now.demandHidden() ? DampedSize.at(grown.size()) : grown, reason);
  }

  private Move shrink(DampedSize wanted, Recommendation fresh, int need) {
    if (excessDoesHarm(fresh)) {
      return new Move(fresh.safeToApply() ? DampedSize.at(need) : wanted, fresh.reason());
    }
    String delay = Formats.duration(config.shrinkDelaySeconds());
    DampedSize shrunk =
        fresh.safeToApply() ? wanted.shrunkAfter(config.shrinkDelaySeconds()) : wanted;
    return new Move(
        shrunk,
        shrunk.size() < wanted.size()
            ? Formats.fill("The largest need of the last %s was %s.", delay, shrunk.size())
            : Formats.fill(
                "%s would do now; the advice shrinks once it has been too large for %s.",
                need, delay));
  }

  /** A spare slot is cheap, so shrinking can wait, unless the spare slots are the trouble. */
  private boolean excessDoesHarm(Recommendation fresh) {
    return (fresh.need().reason() == Sizes.Reason.PIPELINE && now.collapses())
        || (fresh.need().reason() == Sizes.Reason.DOWNSTREAM
            && fresh.gainRatio() > WORTHWHILE_GAIN_RATIO
            && undamped.pools().keySet().stream().noneMatch(undamped::grows));
  }
}
