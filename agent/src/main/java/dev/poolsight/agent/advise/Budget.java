package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.DatabaseConfig;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * One database's connections, as seen from one of its pools.
 *
 * @param unheard the services that have not been heard from, and keep an equal share among others
 */
public record Budget(
    DatabaseConfig database, BudgetShare own, List<BudgetShare> others, List<String> unheard) {

  public long total(ToLongFunction<BudgetShare> part) {
    return part.applyAsLong(own) + others.stream().mapToLong(part).sum();
  }

  /** Whether this part of all the pools together is more than the database allows. */
  public boolean exceededBy(ToLongFunction<BudgetShare> part) {
    return total(part) > database.maxConnections();
  }

  /** What is left after this part of each of the others. */
  long leftBy(ToLongFunction<BudgetShare> part) {
    return database.maxConnections() - others.stream().mapToLong(part).sum();
  }

  /** The fair size for one replica. Floors are met first, then needs, then the rest. */
  int fairSize() {
    long connections = own.floor();
    if (!exceededBy(BudgetShare::want)) {
      connections = own.want();
    } else if (!exceededBy(BudgetShare::need)) {
      connections = between(BudgetShare::need, BudgetShare::want);
    } else if (!exceededBy(BudgetShare::floor)) {
      connections = between(BudgetShare::floor, BudgetShare::need);
    }
    return (int) (connections / own.seats());
  }

  /** Everyone gets the lower figure, and the same part of the way to the higher. */
  private long between(ToLongFunction<BudgetShare> lower, ToLongFunction<BudgetShare> higher) {
    long spare = database.maxConnections() - total(lower);
    long asked = higher.applyAsLong(own) - lower.applyAsLong(own);
    return lower.applyAsLong(own) + asked * spare / (total(higher) - total(lower));
  }
}
