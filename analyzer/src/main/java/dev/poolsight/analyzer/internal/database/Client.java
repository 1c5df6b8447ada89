package dev.poolsight.analyzer.internal.database;

import dev.poolsight.analyzer.internal.series.Borrows;
import org.jspecify.annotations.Nullable;

/**
 * A connection pool that may borrow from a database.
 *
 * @param configured the instance that the config gives it
 * @param previous the instance that it was last linked to
 */
public record Client(
    String service, Borrows borrows, @Nullable String configured, @Nullable String previous) {

  /** Its open connections, or 0 if it does not count them. */
  double open() {
    return Double.isNaN(borrows.open()) ? 0 : borrows.open();
  }
}
