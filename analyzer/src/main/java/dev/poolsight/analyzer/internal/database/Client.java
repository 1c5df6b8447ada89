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

  /** Whether the config or an earlier search gives it this database. */
  boolean isKnownTo(Database database) {
    return database.instance().equals(configured == null ? previous : configured);
  }

  // A search looks each pool up many times, and its series need not be hashed for that.
  @Override
  public int hashCode() {
    return 31 * service.hashCode() + borrows.pool().hashCode();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Client client
        && service.equals(client.service)
        && borrows.pool().equals(client.borrows.pool());
  }

  /** Its open connections, or 0 if it does not count them. */
  double open() {
    return Double.isNaN(borrows.open()) ? 0 : borrows.open();
  }
}
