package dev.poolsight.reporter;

import dev.poolsight.reporter.Advice.UnusableException;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;

/** Decides what one message of advice does to the application's pools. Used by one thread. */
final class AdviceFollower {
  /** How far the agent's clock may be ahead of ours. */
  private static final long CLOCK_SKEW_SECONDS = 120;

  /** Advice older than this is stale, whatever it says of its own validity. */
  private static final long MAX_AGE_SECONDS = 3600;

  record Bounded(ResizablePool pool, int min, int max) {
    int clamp(int size) {
      return Math.max(min, Math.min(max, size));
    }
  }

  private final String service;
  private final List<Bounded> pools;
  private final boolean dryRun;
  private final Watchdog watchdog;
  private final InstantSource clock;
  private final Logger log;

  // The agent repeats its advice, and the log should not.
  private final Map<Bounded, String> lastNote = new HashMap<>();
  private String lastRefusal = "";
  private long newestIssuedSeconds = Long.MIN_VALUE;

  AdviceFollower(
      String service,
      List<Bounded> pools,
      boolean dryRun,
      Watchdog watchdog,
      InstantSource clock,
      Logger log) {
    this.service = service;
    this.pools = List.copyOf(pools);
    this.dryRun = dryRun;
    this.watchdog = watchdog;
    this.clock = clock;
    this.log = log;
  }

  void follow(byte[] message) {
    try {
      Advice advice = Advice.parse(message);
      requireCurrent(advice);
      newestIssuedSeconds = advice.issuedAtEpochSeconds();
      lastRefusal = "";
      watchdog.supervise(() -> apply(advice));
    } catch (UnusableException e) {
      String why = LogText.clean(String.valueOf(e.getMessage()));
      if (!why.equals(lastRefusal)) {
        log.warn("Ignoring advice for {}: {}.", LogText.clean(service), why);
      }
      lastRefusal = why;
    }
  }

  private void requireCurrent(Advice advice) throws UnusableException {
    long now = clock.instant().getEpochSecond();
    long issued = advice.issuedAtEpochSeconds();
    if (!advice.service().equals(service)) {
      throw new UnusableException("it is about " + advice.service());
    }
    if (now > advice.validUntilEpochSeconds() || issued < now - MAX_AGE_SECONDS) {
      throw new UnusableException("it has expired");
    }
    if (issued > now + CLOCK_SKEW_SECONDS) {
      throw new UnusableException("it is dated in the future; check the clocks");
    }
    if (issued < newestIssuedSeconds) {
      throw new UnusableException("it is older than advice already seen");
    }
  }

  private void apply(Advice advice) {
    Map<Change, Advice.Pool> changes = new LinkedHashMap<>();
    for (Bounded target : pools) {
      ResizablePool pool = target.pool();
      for (Advice.Pool advised : advice.pools()) {
        if (advised.name().equals(pool.name()) && advised.kind().equals(pool.kind())) {
          changes.put(new Change(target, pool.size(), target.clamp(advised.size())), advised);
        }
      }
    }
    Change.inSafeOrder(
        List.copyOf(changes.keySet()),
        change -> apply(change, Objects.requireNonNull(changes.get(change))));
  }

  /** Returns false if the pool refused, or the change has to wait. */
  private boolean apply(Change change, Advice.Pool advice) {
    Bounded target = change.target();
    String name = LogText.clean(advice.name());
    String bound =
        change.to() == advice.size()
            ? ""
            : " (advised %s, but the application allows %s to %s)"
                .formatted(advice.size(), target.min(), target.max());
    String what = change.describe() + bound;
    String reason = LogText.clean(advice.reason());
    if (change.from() == change.to()) {
      if (isNews(target, "keep" + bound) && !bound.isEmpty()) {
        log.info("Keeping {} at {}{}.", name, change.to(), bound);
      }
    } else if (dryRun) {
      if (isNews(target, what)) {
        log.info("Dry run: would resize {}. {}", what, reason);
      }
    } else if (watchdog.forbids(change)) {
      if (isNews(target, "wait " + what)) {
        log.info("Not resizing {} yet: such a change was undone.", what);
      }
      return false;
    } else {
      return resize(change, what, reason);
    }
    return true;
  }

  private boolean resize(Change change, String what, String reason) {
    try {
      change.target().pool().resize(change.to());
      lastNote.remove(change.target());
      log.info("Resized {}. {}", what, reason);
      return true;
    } catch (RuntimeException e) {
      if (isNews(change.target(), what)) {
        log.warn("Could not resize {}: {}", what, LogText.cause(e));
      }
      return false;
    }
  }

  private boolean isNews(Bounded target, String note) {
    return !note.equals(lastNote.put(target, note));
  }
}
