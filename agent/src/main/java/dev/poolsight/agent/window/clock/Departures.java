package dev.poolsight.agent.window.clock;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.window.table.Replica;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Finds the replicas that can be forgotten. Forgetting is final, so it waits while in doubt. */
public final class Departures {
  /** One scrape does not show how slow the scrapes are, so its replica waits this many windows. */
  private static final int WINDOWS_FOR_A_LONE_SCRAPE = 12;

  private Departures() {}

  /** By the service's clock. A replica that was just heard from may still be catching up. */
  public static List<Replica> among(
      Collection<Replica> replicas, Collection<Replica> justHeardFrom, ServiceClock clock) {
    long nowMillis = clock.nowMillis();
    long firstSeen = nowMillis;
    long lastArrival = Long.MIN_VALUE;
    List<Replica> departed = new ArrayList<>();
    for (Replica replica : replicas) {
      lastArrival = Math.max(lastArrival, replica.lastArrivalMillis());
      if (clock.isCurrent(replica)) {
        firstSeen = Math.min(firstSeen, replica.firstSeenMillis);
      } else if (!justHeardFrom.contains(replica)) {
        departed.add(replica);
      }
    }
    long firstSeenMillis = firstSeen;
    long lastArrivalMillis = lastArrival;
    departed.removeIf(replica -> !hasLeft(replica, clock, firstSeenMillis, lastArrivalMillis));
    return departed;
  }

  private static boolean hasLeft(
      Replica replica, ServiceClock clock, long firstSeenMillis, long lastArrivalMillis) {
    long nowMillis = clock.nowMillis();
    long keep =
        clock.keepMillis(replica) * (clock.knowsRhythmOf(replica) ? 1 : WINDOWS_FOR_A_LONE_SCRAPE);
    if (nowMillis == Sample.NO_TIME || nowMillis - replica.headMillis() <= keep) {
      return lastArrivalMillis - replica.lastArrivalMillis() > keep;
    }
    // Until the present replicas have outlasted it, it may turn out to have a wrong clock.
    return !clock.isCutOff(replica, firstSeenMillis)
        || nowMillis - firstSeenMillis > replica.headMillis() - replica.firstSeenMillis + keep;
  }

  /** By a newcomer's batch, for when no replica is left to move the clock. */
  public static List<Replica> before(
      long timeMillis, long arrivalMillis, Collection<Replica> replicas, ServiceClock clock) {
    return replicas.stream()
        .filter(old -> timeMillis - old.headMillis() > clock.keepMillis(old))
        .filter(old -> arrivalMillis - old.lastArrivalMillis() > clock.keepMillis(old))
        .toList();
  }
}
