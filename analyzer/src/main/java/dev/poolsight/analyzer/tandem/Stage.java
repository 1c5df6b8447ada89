package dev.poolsight.analyzer.tandem;

import dev.poolsight.analyzer.internal.math.Require;
import java.util.Objects;

/**
 * One pool of a {@link Pipeline}.
 *
 * @param name a label, repeated in results
 * @param size the number of threads, or {@link #UNBOUNDED}
 * @param serviceTimeSeconds the mean processor time of one job, which leaves out waiting for a core
 */
public record Stage(String name, int size, double serviceTimeSeconds) {
  /** The size of a pool that starts a thread for every job. */
  public static final int UNBOUNDED = Integer.MAX_VALUE;

  /** Checks the ranges. */
  public Stage {
    Objects.requireNonNull(name, "name");
    Require.between("size", size, 1, UNBOUNDED);
    Require.positive("serviceTimeSeconds", serviceTimeSeconds);
  }

  /** A copy with another size. */
  public Stage withSize(int size) {
    return new Stage(name, size, serviceTimeSeconds);
  }

  /** Jobs per second if every thread had a core to itself. */
  double fullSpeedRate() {
    return size == UNBOUNDED ? Double.POSITIVE_INFINITY : size / serviceTimeSeconds;
  }
}
