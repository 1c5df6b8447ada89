package dev.poolsight.reporter;

import dev.poolsight.reporter.Advice.UnusableException;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;

/** Decides what one message of advice does to the application's pools. Used by one thread. */
final class AdviceFollower {
  /** How far the agent's clock may be ahead of ours. */
  private static final long CLOCK_SKEW_SECONDS = 120;

  /** Advice older than this is stale, whatever it says of its own validity. */
  private static final long MAX_AGE_SECONDS = 3600;

  record Bounded(ResizablePool pool, int min, int max) {}

  private record Change(Bounded target, int from, int to, Advice.Pool advice) {
    /**
     * Threads may hold several connections at once, so no step may leave more threads for each
     * connection than there are at the start or at the end.
     */
    int order() {
      boolean connections = advice.kind().equals("hikari");
      if (to < from) {
        return connections ? 2 : 0;
      }
      return connections ? 1 : 3;
    }

    /** Threads grow only once connections have, and connections shrink only once threads have. */
    boolean dependsOn(Change earlier) {
      return from != to && order() == earlier.order() + 2;
    }
  }

  private final String service;
  private final List<Bounded> pools;
  private final boolean dryRun;
  private final InstantSource clock;
  private final Logger log;

  // The agent repeats its advice, and the log should not.
  private final Map<Bounded, String> lastNote = new HashMap<>();
  private String lastRefusal = "";
  private long newestIssuedSeconds = Long.MIN_VALUE;

  AdviceFollower(
      String service, List<Bounded> pools, boolean dryRun, InstantSource clock, Logger log) {
    this.service = service;
    this.pools = List.copyOf(pools);
    this.dryRun = dryRun;
    this.clock = clock;
    this.log = log;
  }

  void follow(byte[] message) {
    try {
      Advice advice = Advice.parse(message);
      requireCurrent(advice);
      newestIssuedSeconds = advice.issuedAtEpochSeconds();
      lastRefusal = "";
      List<Change> failed = new ArrayList<>();
      for (Change change : changes(advice)) {
        if (failed.stream().noneMatch(change::dependsOn) && !apply(change)) {
          failed.add(change);
        }
      }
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

  private List<Change> changes(Advice advice) {
    List<Change> changes = new ArrayList<>();
    for (Bounded target : pools) {
      ResizablePool pool = target.pool();
      for (Advice.Pool advised : advice.pools()) {
        if (advised.name().equals(pool.name()) && advised.kind().equals(pool.kind())) {
          int size = Math.max(target.min(), Math.min(target.max(), advised.size()));
          changes.add(new Change(target, pool.size(), size, advised));
        }
      }
    }
    changes.sort(Comparator.comparingInt(Change::order));
    return changes;
  }

  /** Returns false if the pool refused. */
  private boolean apply(Change change) {
    Bounded target = change.target();
    String name = LogText.clean(change.advice().name());
    String bound =
        change.to() == change.advice().size()
            ? ""
            : " (advised %s, but the application allows %s to %s)"
                .formatted(change.advice().size(), target.min(), target.max());
    String what = name + " from " + change.from() + " to " + change.to() + bound;
    String reason = LogText.clean(change.advice().reason());
    if (change.from() == change.to()) {
      if (isNews(target, "keep" + bound) && !bound.isEmpty()) {
        log.info("Keeping {} at {}{}.", name, change.to(), bound);
      }
    } else if (dryRun) {
      if (isNews(target, what)) {
        log.info("Dry run: would resize {}. {}", what, reason);
      }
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
