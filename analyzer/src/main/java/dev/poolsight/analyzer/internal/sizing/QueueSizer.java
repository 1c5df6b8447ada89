package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import org.jspecify.annotations.Nullable;

/** Sums on the queue in front of one pool: its length, its rejections and its waits. */
public final class QueueSizer {
  /** The search for a queue length ends here: no longer queue absorbs bursts any better. */
  private static final int MAX_PLACES = 10_000;

  /** The fixed point for offered load stops once it explains this share of the load carried. */
  private static final double CONVERGED_RATIO = 0.999;

  private static final int MAX_ITERATIONS = 20;

  /** A full pool carries the same whatever is offered, so no more than this is taken as lost. */
  private static final double MAX_REJECTED_RATIO = 0.5;

  /** Waits below this share of a hold count as equal, or idle slots would count as needed. */
  private static final double NEGLIGIBLE_WAIT_RATIO = 0.01;

  private QueueSizer() {}

  /** The queue under the load that must have been offered, if its arrivals are those it took. */
  public static MultiServerQueue withRejectedLoad(MultiServerQueue accepted, int places) {
    double carried = accepted.arrivalsPerSecond();
    MultiServerQueue queue = accepted;
    for (int i = 0;
        i < MAX_ITERATIONS && queue.solve().throughputPerSecond() < CONVERGED_RATIO * carried;
        i++) {
      double offered =
          carried / (1 - Math.min(MAX_REJECTED_RATIO, queue.solve().dropProbability()));
      queue =
          MultiServerQueue.of(offered, queue.servers(), queue.serviceTimeSeconds())
              .withBuffer(places);
    }
    return queue;
  }

  /** Half the timeout leaves a task at the back of the queue time to run as well. */
  public static double mostPlaces(double timeoutSeconds, int threads, double holdSeconds) {
    return Math.max(1, Math.floor(timeoutSeconds / 2 * threads / holdSeconds));
  }

  /** The shortest queue, found in steps of a quarter, that rejects no more than this share. */
  public static int placesFor(MultiServerQueue queue, double rejectedRatio, double most) {
    int places = 1;
    while (places < Math.min(most, MAX_PLACES)
        && queue.withBuffer(places).solve().dropProbability() > rejectedRatio) {
      places += Math.max(1, places / 4);
    }
    return places;
  }

  /** The 99th percentile of a wait with this mean, and the shape of the exponential queue's. */
  public static double waitP99Seconds(MultiServerQueue queue, double meanSeconds) {
    double exponential = queue.solve().meanWaitSeconds();
    if (!Double.isFinite(exponential)) {
      return Double.NaN;
    }
    return exponential > 1e-12 ? queue.waitPercentileSeconds(0.99) * meanSeconds / exponential : 0;
  }

  /** One queue for all replicas needs fewer slots than one each, for the same wait. */
  public static @Nullable Integer savedBySharing(MultiServerQueue each, int replicas) {
    double negligible = Math.max(1e-9, NEGLIGIBLE_WAIT_RATIO * each.serviceTimeSeconds());
    double waitSeconds = Math.max(each.solve().meanWaitSeconds(), negligible);
    if (replicas < 2
        || !Double.isFinite(waitSeconds)
        || (long) replicas * each.servers() > 2L * NestedPools.MAX_SIZE) {
      return null;
    }
    int separate = Math.min(each.servers(), each.smallestSizeForMeanWait(waitSeconds * (1 + 1e-9)));
    return replicas * separate
        - MultiServerQueue.of(each.arrivalsPerSecond() * replicas, 1, each.serviceTimeSeconds())
            .smallestSizeForMeanWait(waitSeconds);
  }
}
