package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.DatabaseConfig;
import java.util.List;

/**
 * The connections that a database's own limit leaves for the pools that are linked to it. Nobody
 * has asked for this budget, and a link may be wrong, so it bounds growth and never cuts a pool.
 */
public record DefaultBudget(DatabaseConfig database, int connections, List<Member> members) {
  /**
   * A pool that draws on it.
   *
   * @param connections what its present size allows, over all replicas
   */
  public record Member(String service, String pool, long connections) {}
}
