package dev.poolsight.analyzer.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * One pool of one replica, as fitted.
 *
 * @param parent null for the top of the tree
 * @param size {@link #UNBOUNDED} when it has no bound, or none that we know of
 * @param unusableSlots slots that leaks and background work keep from requests
 * @param visits borrows for each visit to the parent
 * @param ownSeconds time of one borrow when nothing is congested, without the pools beneath but
 *     with processor time and any hidden layer
 * @param variability the squared coefficient of variation of that time
 * @param relativeError the standard error of visits times own time, as a share of it
 */
public record PoolLayer(
    String name,
    @Nullable String parent,
    int size,
    double unusableSlots,
    double visits,
    double ownSeconds,
    double variability,
    double relativeError) {

  public static final int UNBOUNDED = 0;

  public boolean bounded() {
    return size != UNBOUNDED;
  }

  /** Slots left to requests. A pool that is all but lost still lets a trickle through. */
  public double usableSlots() {
    return bounded() ? Math.max(0.05, size - unusableSlots) : Double.POSITIVE_INFINITY;
  }

  PoolLayer withSize(int newSize) {
    return new PoolLayer(
        name, parent, newSize, unusableSlots, visits, ownSeconds, variability, relativeError);
  }

  PoolLayer withOwnSeconds(double seconds) {
    return new PoolLayer(
        name, parent, size, unusableSlots, visits, seconds, variability, relativeError);
  }
}
