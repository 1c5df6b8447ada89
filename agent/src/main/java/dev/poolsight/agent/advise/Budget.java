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
    DatabaseConfig database,
    int connections,
    BudgetShare own,
    List<BudgetShare> others,
    List<String> unheard) {

  /** Whether it is a {@link DefaultBudget}, and not the config's. */
  public boolean isDefault() {
    return database.maxConnections() == null;
  }

  public long total(ToLongFunction<BudgetShare> part) {
    return part.applyAsLong(own) + others.stream().mapToLong(part).sum();
  }

  /** Whether this part of all the pools together is more than the database allows. */
  public boolean exceededBy(ToLongFunction<BudgetShare> part) {
    return total(part) > connections;
  }

  /** Whether no sizes meet both the budget and the floors that the config asks for. */
  public boolean conflicts() {
    return !isDefault() && exceededBy(BudgetShare::floor);
  }

  /** What is left after this part of each of the others. */
  long leftBy(ToLongFunction<BudgetShare> part) {
    return connections - others.stream().mapToLong(part).sum();
  }

  /** The fair size for one replica. Floors are met first, then needs, then the rest. */
  int fairSize() {
    long fair = own.floor();
    if (!exceededBy(BudgetShare::want)) {
      fair = own.want();
    } else if (!exceededBy(BudgetShare::need)) {
      fair = between(BudgetShare::need, BudgetShare::want);
    } else if (!exceededBy(BudgetShare::floor)) {
      fair = between(BudgetShare::floor, BudgetShare::need);
    }
    return (int) (fair / own.seats());
  }

  /** Everyone gets the lower figure, and the same part of the way to the higher. */
  private long between(ToLongFunction<BudgetShare> lower, ToLongFunction<BudgetShare> higher) {
    long spare = connections - total(lower);
    long asked = higher.applyAsLong(own) - lower.applyAsLong(own);
    return lower.applyAsLong(own) + asked * spare / (total(higher) - total(lower));
  }
}
