package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.DatabaseConfig;
import java.util.Objects;

/**
 * One pool's part in a database's budget. Agents publish it to each other. Every figure but the
 * seats is in connections, over all seats.
 *
 * @param seats its replicas, with those that a rolling update adds
 * @param actual what its present size allows
 * @param floor the least that is safe
 * @param need what its load needs
 * @param want what it would be advised without a budget
 * @param claimNumber with claimed, its {@link Grant} as published
 */
public record BudgetShare(
    String pool,
    String kind,
    int seats,
    long actual,
    long floor,
    long need,
    long want,
    long claimNumber,
    long claimed) {

  /** A pool without advice is taken to need what it has. */
  static BudgetShare of(
      Advice advice, Conditions.Pool pool, int replicas, DatabaseConfig database) {
    int planned = Math.max(replicas, Objects.requireNonNullElse(advice.replicas(), 1));
    boolean isDefault = database.maxConnections() == null;
    // More replicas are the alternative to a larger pool, and only the owner's budget plans for
    // both.
    long seats = withSurge(isDefault ? replicas : planned, database);
    long running = Math.max(advice.conditions().replicas(), withSurge(replicas, database));
    Recommendation advised = advice.pools().get(pool.name());
    long floor = advised == null ? 1 : Math.max(1, advised.need().floor());
    long want = advised == null ? pool.size() : Math.max(floor, advised.size());
    if (isDefault) {
      // A default budget takes nothing away.
      floor = Math.max(floor, Math.min(want, pool.size()));
    }
    long need = advised == null ? want : Math.max(floor, Math.min(want, advised.need().needed()));
    return new BudgetShare(
        pool.name(),
        pool.info().kind(),
        (int) seats,
        pool.size() * running,
        floor * seats,
        need * seats,
        want * seats,
        0,
        want * seats);
  }

  /** Stands in for a pool of which nothing is known. */
  static BudgetShare fixed(long connections) {
    return new BudgetShare(
        "", "", 1, connections, connections, connections, connections, 0, connections);
  }

  BudgetShare claiming(Grant grant) {
    return new BudgetShare(
        pool, kind, seats, actual, floor, need, want, grant.number(), grant.claimedConnections());
  }

  private static int withSurge(int replicas, DatabaseConfig database) {
    return Math.max(1, replicas + (int) Math.ceil(replicas * database.surgeRatio() - 1e-9));
  }
}
