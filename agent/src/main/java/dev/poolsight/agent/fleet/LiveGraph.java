package dev.poolsight.agent.fleet;

import dev.poolsight.agent.advise.DefaultBudget;
import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.graph.FleetGraph;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The graph of the newest results, whichever agents own them. It is built only when a service that
 * calls others, or may use a database, asks, and solved only as far as this agent's own services
 * reach.
 */
public final class LiveGraph {
  /** Results come in bursts, one for each service, and a burst needs only one new graph. */
  private static final long LEAST_AGE_MILLIS = 1_000;

  /**
   * A graph lives this many times as long as it took to solve, which bounds its share of a core.
   */
  private static final int AGE_OVER_COST = 5;

  /** Trying every pool against every database is dearer, and new links are rare. */
  private static final int SEARCH_AGE_OVER_COST = 30;

  private static final long CHEAP_SEARCH_MILLIS = 200;

  private final Snapshot snapshot;
  private final Config config;
  private @Nullable FleetGraph graph;
  private long changes;
  private long builtAtMillis;
  private long costNanos;
  private long searchedAtMillis;
  private long searchKeptMillis;

  public LiveGraph(Snapshot snapshot, Config config) {
    this.snapshot = snapshot;
    this.config = config;
  }

  public boolean hasDatabases() {
    return !snapshot.databaseRecords().machines().isEmpty();
  }

  /** A service's default budgets, in the graph that last gave its dependencies. */
  public synchronized List<DefaultBudget> budgets(String service) {
    return graph == null || !hasDatabases() ? List.of() : graph.budgets(service);
  }

  public synchronized Dependencies dependencies(String service, long nowMillis) {
    long startNanos = System.nanoTime();
    long keptMillis = Math.max(LEAST_AGE_MILLIS, AGE_OVER_COST * costNanos / 1_000_000);
    long latest = snapshot.changes();
    boolean search = Math.abs(nowMillis - searchedAtMillis) >= searchKeptMillis;
    boolean outdated = latest != changes || (search && searchedAtMillis != builtAtMillis);
    if (graph == null || (outdated && Math.abs(nowMillis - builtAtMillis) >= keptMillis)) {
      changes = latest;
      builtAtMillis = nowMillis;
      costNanos = 0;
      graph = FleetGraph.of(snapshot.all(), snapshot.databases(), config, search);
      if (search) {
        searchedAtMillis = nowMillis;
        long millis = (System.nanoTime() - startNanos) / 1_000_000;
        searchKeptMillis = millis < CHEAP_SEARCH_MILLIS ? 0 : SEARCH_AGE_OVER_COST * millis;
      }
    }
    Dependencies dependencies = graph.dependencies(service);
    costNanos += System.nanoTime() - startNanos;
    return dependencies;
  }
}
