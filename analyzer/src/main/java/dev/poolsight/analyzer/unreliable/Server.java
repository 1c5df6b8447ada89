package dev.poolsight.analyzer.unreliable;

import dev.poolsight.analyzer.internal.math.Require;
import java.util.Objects;

/**
 * One server of an {@link UnreliableNetwork}. Its speed is not here, because the optimisations
 * choose it.
 *
 * @param name a label, repeated in results
 * @param visits the mean number of visits for each job that the network completes
 * @param mttfSeconds the mean time from a repair to the next failure, busy or idle
 * @param mttrSeconds the mean time to repair; 0 for a server that never fails
 * @param unitCost the cost of one job per second of service rate
 */
public record Server(
    String name, double visits, double mttfSeconds, double mttrSeconds, double unitCost) {
  /** Checks the ranges. */
  public Server {
    Objects.requireNonNull(name, "name");
    Require.positive("visits", visits);
    Require.positive("mttfSeconds", mttfSeconds);
    Require.nonNegative("mttrSeconds", mttrSeconds);
    if (mttrSeconds > 0) {
      Require.positive("mttrSeconds", mttrSeconds);
    }
    Require.positive("unitCost", unitCost);
  }

  /** A server that is visited once, never fails, and has a unit cost of 1. */
  public static Server of(String name) {
    return new Server(name, 1, Require.LARGEST, 0, 1);
  }

  /** A copy with another number of visits. */
  public Server withVisits(double visits) {
    return new Server(name, visits, mttfSeconds, mttrSeconds, unitCost);
  }

  /** A copy with these mean times to failure and to repair. */
  public Server withOutages(double mttfSeconds, double mttrSeconds) {
    return new Server(name, visits, mttfSeconds, mttrSeconds, unitCost);
  }

  /** A copy with another unit cost. */
  public Server withUnitCost(double unitCost) {
    return new Server(name, visits, mttfSeconds, mttrSeconds, unitCost);
  }

  /** The share of time for which the server is up. */
  public double availability() {
    return mttfSeconds / (mttfSeconds + mttrSeconds);
  }
}
