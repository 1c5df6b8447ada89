package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.Gain;
import dev.poolsight.agent.config.DampingConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Damps the pools of one assessment, one at a time. */
final class PoolDamper {
  /** A new size to want. A move with a benefit is a new cut. */
  private record Move(DampedSize wanted, String reason, @Nullable Benefit benefit) {
    Move(DampedSize wanted, String reason) {
      this(wanted, reason, null);
    }
  }

  /** In a long rise, going this far past the need saves most of the small steps. */
  private static final double OVERSHOOT_FACTOR = 1.5;

  /** Under overload the need is only a lower bound, and creeping up on it would take many steps. */
  private static final int HIDDEN_DEMAND_FACTOR = 2;

  /** A size may be this many times its reserve, so that a drifting peak does not move it daily. */
  private static final double RESERVE_BAND_FACTOR = 1.5;

  private final DampingConfig config;
  private final Conditions now;
  private final DampingTimers before;
  private final DampingTimers timers;
  private boolean allGrowthApplied = true;

  PoolDamper(DampingConfig config, Advice undamped, AdviceState last) {
    this.config = config;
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
                pool.info(), DampedSize.at(actual), actual, actual, actual, 0, fresh, null, null)
            : last.seenAt(pool.size(), now, before);
    GainCheck check =
        memory.gainCheck() == null ? null : memory.gainCheck().next(timers, allGrowthApplied);
    boolean stopped = check != null && check.failed();

    Move move = move(memory, pool, fresh, need, stopped);
    int least = leastSize(memory, pool, fresh);
    if (move.benefit == null && move.wanted.size() < least) {
      String back = "Back to " + least + ", since nothing is gained by fewer now.";
      move = new Move(DampedSize.at(least), least > actual ? back : fresh.reason());
    }
    // Hard bounds are not damped. In a conflict, which is reported, the maximum is kept.
    int floor = fresh.need().floor();
    int maximum = Objects.requireNonNullElse(settings.maxSize(), Integer.MAX_VALUE);
    if (Math.max(move.wanted.size(), floor) > maximum) {
      move =
          new Move(
              DampedSize.at(maximum),
              "The configured maximum is " + maximum + ".",
              Benefit.MAXIMUM);
    } else if (move.wanted.size() < floor) {
      move =
          new Move(
              DampedSize.at(floor),
              "The minimum and the deadlock rule need " + floor + ".",
              move.benefit);
    }
    int size = move.wanted.size();
    Benefit cutFor = move.benefit != null ? move.benefit : memory.cutFor();
    Recommendation damped =
        (size < actual && cutFor != null)
            ? fresh.cut(size, cutFor)
            : fresh.resized(size, move.reason);
    if (floor > maximum) {
      damped = damped.held(Hold.Cause.CONFLICT.hold(floor));
    } else if (timers.holding() && !stopped && size == memory.appliedSize() && size != actual) {
      // A new replica starts at its own size. Giving it back the size it had is not a new change.
      damped =
          size < actual
              ? damped
              : fresh.resized(size, "This size was in use until a replica restarted.");
    } else if (timers.holding()) {
      String cause = timers.resizeHoldSeconds() > 0 ? "a resize" : "a deploy or shift";
      damped = damped.held(Hold.Cause.SETTLING.hold(Formats.duration(config.holdSeconds()), cause));
    } else if (stopped) {
      damped = damped.held(Hold.Cause.GAIN_NOT_ACHIEVED.hold());
    }
    return new PoolMemory(
        pool.info(),
        move.wanted,
        fresh.safeToApply() ? size : Math.min(size, memory.trustedSize()),
        actual,
        memory.ownSize(),
        memory.appliedSize(),
        damped,
        size < Math.max(actual, memory.ownSize()) ? cutFor : null,
        check);
  }

  /**
   * Repeats the last advice for a pool that has none now, unless it was a cut or there is a fault.
   */
  PoolMemory keep(Conditions.Pool pool, PoolMemory last) {
    Recommendation old = last.published();
    int size = (now.faulted() && pool.size() > 0) ? pool.size() : Math.max(old.size(), pool.size());
    Hold hold =
        now.faulted()
            ? Hold.Cause.FAULT.hold()
            : Hold.Cause.NO_FIT.hold(now.fitted() ? "" : " It is learning: " + now.missing());
    PoolMemory memory = last.seenAt(pool.size(), now, before);
    return (now.troubled() ? memory.inUse() : memory)
        .withPublished(
            new Recommendation(size, old.need(), Gain.UNKNOWN, old.reason(), null, hold));
  }

  /**
   * How far an earlier cut may stand. One that names no benefit, as those of release 0.1.0 do not,
   * is undone even if it has been applied.
   */
  private int leastSize(PoolMemory memory, Conditions.Pool pool, Recommendation fresh) {
    int uncut = Math.max(memory.actualSize(), memory.ownSize());
    if (memory.cutFor() == null) {
      return uncut;
    } else if (memory.cutFor() != Benefit.UNUSED) {
      return memory.cutFor() == fresh.benefit()
          ? Math.min(fresh.need().low(), memory.actualSize())
          : memory.actualSize();
    }
    // The reserve follows a rising peak, with some room so that it does not move in small steps.
    boolean outgrown = memory.wanted().size() < pool.reserveSize();
    int reserve =
        outgrown ? Math.min(uncut, (int) (Math.sqrt(RESERVE_BAND_FACTOR) * pool.reserveSize())) : 0;
    return Math.max(reserve, now.troubled() ? memory.actualSize() : 0);
  }

  private Move move(
      PoolMemory memory, Conditions.Pool pool, Recommendation fresh, int need, boolean stopped) {
    int actual = memory.actualSize();
    int low = fresh.need().low();
    // Above this, a size is either growth that is no longer needed or connections that are unused.
    int high =
        Math.max(
            fresh.need().high(),
            Math.min(actual, (int) (RESERVE_BAND_FACTOR * pool.reserveSize())));
    int enough = Math.max(need, Math.min(actual, pool.reserveSize()));
    DampedSize wanted =
        memory
            .wanted()
            .aged(enough, now.troubled() ? Integer.MAX_VALUE : high, timers.elapsedSeconds());
    Sizes.Reason bound = fresh.need().reason();
    boolean futile =
        (bound == Sizes.Reason.CPU || bound == Sizes.Reason.DOWNSTREAM)
            && need <= actual
            && wanted.size() != memory.appliedSize();
    if (wanted.size() > actual && (futile || (stopped && !timers.holding()))) {
      wanted = DampedSize.at(actual);
    }
    if (timers.holding() || stopped) {
      return new Move(wanted, fresh.reason());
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
    } else if (fresh.benefit() != null
        && fresh.safeToApply()
        && wanted.size() > Math.max(fresh.size(), fresh.need().high())) {
      return new Move(DampedSize.at(fresh.size()), fresh.reason(), fresh.benefit());
    } else if (wanted.size() > high) {
      return shrink(wanted, fresh, enough, actual);
    }
    String inRange = Formats.fill("%s is enough: it needs %s.", wanted.size(), need);
    return new Move(wanted, wanted.size() == fresh.size() ? fresh.reason() : inRange);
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

  private Move shrink(DampedSize wanted, Recommendation fresh, int enough, int actual) {
    String delay = Formats.duration(config.shrinkDelaySeconds());
    DampedSize shrunk =
        fresh.safeToApply() ? wanted.shrunkAfter(config.shrinkDelaySeconds()) : wanted;
    if (shrunk.size() == wanted.size()) {
      return new Move(
          wanted,
          Formats.fill(
              "%s would be enough now; the advice falls once that has held for %s.",
              enough, delay));
    }
    String reason = Formats.fill("%s were enough throughout the last %s.", shrunk.size(), delay);
    return new Move(shrunk, reason, shrunk.size() < actual ? Benefit.UNUSED : null);
  }
}
