package dev.poolsight.testkit.sim;

/**
 * What really happened at a pool, exactly, since its replicas last started.
 *
 * @param admitted callers who got a slot
 * @param delayed those of them who had to wait
 * @param waitSeconds their total wait
 * @param refused callers who timed out or were turned away
 * @param released slots given back
 * @param holdSeconds the total time that those were held
 */
public record PoolTotals(
    long admitted,
    long delayed,
    double waitSeconds,
    long refused,
    long released,
    double holdSeconds) {
  static final PoolTotals NONE = new PoolTotals(0, 0, 0, 0, 0, 0);

  public double meanWaitSeconds() {
    return waitSeconds / (double) admitted;
  }

  public double meanHoldSeconds() {
    return holdSeconds / (double) released;
  }

  public double delayedRatio() {
    return (double) delayed / (double) admitted;
  }

  public double refusedRatio() {
    return (double) refused / (double) (admitted + refused);
  }

  PoolTotals plus(PoolTotals other) {
    return new PoolTotals(
        admitted + other.admitted,
        delayed + other.delayed,
        waitSeconds + other.waitSeconds,
        refused + other.refused,
        released + other.released,
        holdSeconds + other.holdSeconds);
  }
}
