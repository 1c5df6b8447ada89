package dev.poolsight.agent.window.clock;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.window.table.Replica;
import dev.poolsight.agent.window.table.Replica.Stray;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.RowTimeline;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The time that a service's data has reached, and the offset that brings each replica's clock to
 * it.
 *
 * <p>A replica whose newest scrape is far from the others' may have a wrong clock, may have
 * departed, or may be the only one left. Timestamps alone cannot tell which. The order of arrival
 * can: a wrong clock keeps ticking alongside the others.
 */
public final class ServiceClock {
  private static final long TOLERANCE_MILLIS = 60_000;

  /** A shorter gap between replicas that were read one after another is taken for an outage. */
  private static final long SHORTEST_UNSEEN_SKEW_MILLIS = 1_800_000;

  private static final int SCRAPES_TO_DECIDE = 3;

  private final long windowMillis;
  private final Consumer<Replica> onChange;
  private long nowMillis = Sample.NO_TIME;
  private @Nullable Replica leader;
  private long stepMillis;
  private long arrivalMillis;

  public ServiceClock(long windowMillis, Consumer<Replica> onChange) {
    this.windowMillis = windowMillis;
    this.onChange = onChange;
  }

  /** {@link Sample#NO_TIME} before the first scrape. */
  public long nowMillis() {
    return nowMillis;
  }

  /** Whether anything shows yet how often the replica is scraped. */
  boolean knowsRhythmOf(Replica replica) {
    return stepMillis > 0 || replica.own.timeline.stepMillis() > 0;
  }

  /** How far back the replica's intervals are of interest. */
  public long keepMillis(Replica replica) {
    // A replica that has been scraped once is probably scraped as often as the others.
    return replica.own.timeline.stepMillis() > 0
        ? replica.own.timeline.keepMillis()
        : Math.max(windowMillis, RowTimeline.MIN_INTERVALS * stepMillis);
  }

  private long tolerance(Replica replica) {
    return Math.max(TOLERANCE_MILLIS, 3 * Math.max(stepMillis, replica.own.timeline.stepMillis()));
  }

  /** Follows a replica whose newest scrape has moved from the given time, or is its first. */
  public void moved(Replica replica, long fromMillis, boolean alone) {
    long time = replica.headMillis();
    replica.firstSeenMillis =
        Math.min(replica.firstSeenMillis, replica.own.timeline.rows.get(0).timeMillis);
    boolean wasInStep =
        fromMillis != Sample.NO_TIME && replica.stray == null && replica.offsetMillis == 0;
    boolean retracted = replica.equals(leader) && wasInStep && fromMillis - time > windowMillis;
    if (alone || nowMillis == Sample.NO_TIME || (retracted && nowIsInTheFuture())) {
      lead(replica);
    } else if (Math.abs(time - nowMillis) <= tolerance(replica)) {
      replica.offsetMillis = 0;
      replica.stray = null;
      if (time > nowMillis) {
        lead(replica);
      }
    } else if (replica.offsetMillis != 0
        && Math.abs(time + replica.offsetMillis - nowMillis) <= tolerance(replica)) {
      replica.stray = null;
    } else if (time > nowMillis && timeHasPassed(replica, wasInStep)) {
      lead(replica);
    } else {
      strays(replica);
    }
  }

  private boolean timeHasPassed(Replica replica, boolean wasInStep) {
    List<Row> rows = replica.own.timeline.trustedRows();
    long lead = replica.headMillis() - nowMillis;
    return replica.lastArrivalMillis() - arrivalMillis > lead / 2
        || (wasInStep
            && rows.size() > 1
            && replica.headMillis() - rows.get(rows.size() - 2).timeMillis >= lead
            && replica.own.timeline.timeHasPassed(
                rows.get(rows.size() - 2), rows.get(rows.size() - 1)));
  }

  private void strays(Replica replica) {
    Stray stray = replica.stray;
    if (stray == null || stray.serviceMillisAtStart == Sample.NO_TIME) {
      stray = new Stray(nowMillis);
      replica.stray = stray;
    }
    stray.scrapes++;
    boolean othersTick = nowMillis > stray.serviceMillisAtStart;
    if (stray.scrapes > 1 && othersTick) {
      align(replica);
    } else if (stray.scrapes > SCRAPES_TO_DECIDE
        && replica.headMillis() > nowMillis
        && !isFromTheFuture(replica)) {
      lead(replica);
    }
  }

  /** Nothing can arrive before it is measured. Says no when the others' times are as odd. */
  private boolean isFromTheFuture(Replica replica) {
    return replica.headMillis() - replica.lastArrivalMillis() > TOLERANCE_MILLIS
        && nowMillis - arrivalMillis <= TOLERANCE_MILLIS
        && replica.lastArrivalMillis() - arrivalMillis <= keepMillis(replica)
        && replica.firstSeenMillis - nowMillis > tolerance(replica);
  }

  private void lead(Replica replica) {
    leader = replica;
    nowMillis = replica.headMillis();
    arrivalMillis = replica.lastArrivalMillis();
    stepMillis =
        replica.own.timeline.stepMillis() > 0 ? replica.own.timeline.stepMillis() : stepMillis;
    replica.offsetMillis = 0;
    replica.stray = null;
  }

  private void align(Replica replica) {
    replica.offsetMillis = nowMillis - replica.headMillis();
    replica.stray = null;
    onChange.accept(replica);
  }

  public void restored(Replica replica) {
    if (!replica.isEmpty()
        && replica.stray == null
        && replica.offsetMillis == 0
        && replica.headMillis() > nowMillis) {
      lead(replica);
    }
  }

  /** Makes the decisions that need a look at all the replicas. */
  public void settle(Collection<Replica> replicas) {
    if (leader != null && leader.own.timeline.stepMillis() > 0) {
      stepMillis = leader.own.timeline.stepMillis(); // Late scrapes may have filled its gaps.
    }
    List<Replica> inStep = new ArrayList<>();
    List<Replica> apart = new ArrayList<>();
    for (Replica replica : replicas) {
      if (replica.isEmpty()) {
        continue;
      }
      if (nowMillis == Sample.NO_TIME) {
        lead(replica);
      }
      long behind = nowMillis - replica.headMillis();
      if (Math.abs(behind) <= tolerance(replica)
          && (replica.offsetMillis != 0 || replica.stray != null)) {
        replica.offsetMillis = 0; // It was only its partition that ran ahead or lagged.
        replica.stray = null;
        onChange.accept(replica);
      }
      if (isAlignedTooFarAhead(replica)) {
        align(replica);
      }
      boolean plain = replica.offsetMillis == 0 && replica.stray == null;
      (plain && behind <= keepMillis(replica) ? inStep : apart).add(replica);
    }
    if (!apart.isEmpty()) {
      reconsider(inStep, apart);
    }
  }

  /** As when its partition lagged while it was aligned. The others would seem to have departed. */
  private boolean isAlignedTooFarAhead(Replica replica) {
    long lead = replica.headMillis() + replica.offsetMillis - nowMillis;
    return replica.offsetMillis != 0
        && lead > stepMillis
        && replica.lastArrivalMillis() - arrivalMillis < lead / 2;
  }

  /** Moves to the clock of the replicas that are apart, if they have the better claim. */
  private void reconsider(List<Replica> inStep, List<Replica> apart) {
    long firstSeen = inStep.stream().mapToLong(r -> r.firstSeenMillis).min().orElse(nowMillis);
    List<Replica> rivals = new ArrayList<>(apart);
    rivals.removeIf(replica -> !isRival(replica, firstSeen));
    rivals.sort(Comparator.comparingLong(Replica::headMillis));
    if (!rivals.isEmpty()) {
      long middle = rivals.get((rivals.size() - 1) / 2).headMillis();
      rivals.removeIf(replica -> Math.abs(replica.headMillis() - middle) > tolerance(replica));
      Replica newest = rivals.get(rivals.size() - 1);
      if (hasBetterClaim(newest, rivals.size() - inStep.size())) {
        // Rivals that are ahead and were never seen ticking alongside are simply what came next.
        boolean successors = newest.offsetMillis == 0 && newest.headMillis() > nowMillis;
        long shift = newest.headMillis() - nowMillis;
        lead(newest);
        for (Replica replica : successors ? List.<Replica>of() : apart) {
          replica.offsetMillis += replica.offsetMillis == 0 ? 0 : shift;
        }
        for (Replica replica : successors ? List.<Replica>of() : inStep) {
          replica.offsetMillis = shift;
        }
        for (Replica replica : rivals) {
          replica.offsetMillis = 0;
          replica.stray = null;
        }
        inStep.forEach(onChange);
        apart.forEach(onChange);
      } else if (rivals.size() < inStep.size() && newest.headMillis() < nowMillis) {
        rivals.stream().filter(replica -> replica.offsetMillis == 0).forEach(this::align);
      }
    }
    for (Replica replica : apart) {
      if (replica.stray != null && replica.headMillis() > nowMillis && isFromTheFuture(replica)) {
        align(replica);
      }
    }
  }

  private boolean isRival(Replica replica, long firstSeenMillis) {
    if (replica.offsetMillis != 0) {
      return !isOld(replica, replica.offsetMillis);
    }
    if (replica.headMillis() > nowMillis) {
      return true;
    }
    // Behind, it has departed, unless it was read before the others and covers as much time.
    long spanDifference =
        (replica.headMillis() - replica.firstSeenMillis) - (nowMillis - firstSeenMillis);
    boolean twin =
        Math.abs(spanDifference) <= 2 * stepMillis
            && nowMillis - replica.headMillis() >= SHORTEST_UNSEEN_SKEW_MILLIS;
    return isCutOff(replica, firstSeenMillis) && (twin || nowIsInTheFuture());
  }

  private boolean hasBetterClaim(Replica rival, int majority) {
    boolean rivalInFuture = rival.headMillis() - rival.lastArrivalMillis() > TOLERANCE_MILLIS;
    if (rivalInFuture != nowIsInTheFuture()) {
      return !rivalInFuture;
    }
    return majority > 0
        || (majority == 0
            && rival.offsetMillis != 0
            && Math.abs(rival.headMillis() - rival.lastArrivalMillis()) < TOLERANCE_MILLIS
            && Math.abs(nowMillis - arrivalMillis) > TOLERANCE_MILLIS);
  }

  private boolean nowIsInTheFuture() {
    return nowMillis - arrivalMillis > TOLERANCE_MILLIS;
  }

  /** It arrived along with the present replicas, yet ends well before the first of them begins. */
  boolean isCutOff(Replica replica, long firstSeenMillis) {
    return firstSeenMillis - replica.headMillis() > keepMillis(replica)
        && Math.abs(arrivalMillis - replica.lastArrivalMillis()) <= keepMillis(replica);
  }

  private boolean isOld(Replica replica, long offsetMillis) {
    return nowMillis - replica.headMillis() - offsetMillis > keepMillis(replica);
  }

  /** Whether its intervals belong in the window. */
  public boolean isCurrent(Replica replica) {
    return !replica.isEmpty()
        && !isOld(replica, replica.offsetMillis)
        && replica.headMillis() + replica.offsetMillis - nowMillis <= tolerance(replica);
  }
}
