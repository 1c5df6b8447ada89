package dev.poolsight.agent.fleet;

import dev.poolsight.agent.advise.DefaultBudget;
import dev.poolsight.agent.assess.DatabaseLink;
import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.graph.DatabaseLinks;
import dev.poolsight.agent.graph.FleetGraph;
import dev.poolsight.agent.result.ServiceResult;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The graph of the newest results, whichever agents own them. It is built only when a service that
 * calls others, or may use a database, asks, and solved only as far as this agent's own services
 * reach. In a large fleet that takes seconds, so it is done in the background, and the stream
 * threads use the last graph meanwhile.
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

  /** This many services, or pairs of a service and a database, take a tenth of a second at most. */
  static final int SMALL_FLEET = 100;

  private final Snapshot snapshot;
  private final Config config;
  private final Executor background;
  private final Recurring<FleetGraph> graph = new Recurring<>(AGE_OVER_COST);
  private final Recurring<Map<String, List<DatabaseLink>>> search =
      new Recurring<>(SEARCH_AGE_OVER_COST);

  public LiveGraph(Snapshot snapshot, Config config) {
    this(snapshot, config, LiveGraph::startThread);
  }

  LiveGraph(Snapshot snapshot, Config config, Executor background) {
    this.snapshot = snapshot;
    this.config = config;
    this.background = background;
  }

  /** The work ends by itself, and holds nothing that must be closed. */
  private static void startThread(Runnable work) {
    Thread thread = new Thread(work, "poolsight-graph");
    thread.setDaemon(true);
    thread.start();
  }

  public boolean hasDatabases() {
    return !snapshot.databaseRecords().machines().isEmpty();
  }

  /** A service's default budgets, in the graph that last gave its dependencies. */
  public synchronized List<DefaultBudget> budgets(String service) {
    FleetGraph last = graph.last;
    return last == null || !hasDatabases() ? List.of() : last.budgets(service);
  }

  public synchronized Dependencies dependencies(String service, long nowMillis) {
    long changes = snapshot.changes();
    int databases = snapshot.databaseRecords().machines().size();
    boolean small = (long) snapshot.size() * Math.max(1, databases) <= SMALL_FLEET;
    if (!small && databases > 0) {
      search.renew(
          changes,
          nowMillis,
          background,
          () -> DatabaseLinks.search(bases(), snapshot.databases(), config));
    }
    Map<String, List<DatabaseLink>> found = search.last == null ? Map.of() : search.last;
    // With no graph to go on with, a service would lose its callees and its budgets.
    Executor executor = small || graph.last == null ? Runnable::run : background;
    graph.renew(changes + search.finished, nowMillis, executor, () -> build(small ? null : found));
    FleetGraph last = graph.last;
    return last == null ? Dependencies.NONE : last.dependencies(service);
  }

  private Map<String, WhatIfInputs> bases() {
    return FleetGraph.bases(snapshot.all());
  }

  /** With no links from an earlier search, it searches now. */
  private FleetGraph build(@Nullable Map<String, List<DatabaseLink>> found) {
    FleetGraph built =
        FleetGraph.of(
            found == null
                ? DatabaseLinks.addTo(bases(), snapshot.databases(), config)
                : DatabaseLinks.confirm(bases(), found, snapshot.databases(), config),
            config);
    for (ServiceResult own : snapshot.owned()) {
      try {
        built.dependencies(own.report().service());
      } catch (RuntimeException e) {
        // It recurs when that service asks, and is reported there without stopping the others.
      }
    }
    return built;
  }

  /** Work that is done again as the fleet changes, one run at a time. */
  private static final class Recurring<T> {
    private record Done<T>(T value, long costMillis) {}

    private final int ageOverCost;
    private @Nullable CompletableFuture<Done<T>> running;
    private @Nullable T last;
    private long finished;
    private long startedOnChanges = -1;
    private long startedAtMillis;
    private long keptMillis;

    Recurring(int ageOverCost) {
      this.ageOverCost = ageOverCost;
    }

    /** Never waits for the background. A run that failed throws here, once. */
    void renew(long changes, long nowMillis, Executor executor, Supplier<T> work) {
      collect();
      if (running == null
          && changes != startedOnChanges
          && Math.abs(nowMillis - startedAtMillis) >= keptMillis) {
        startedOnChanges = changes;
        startedAtMillis = nowMillis;
        keptMillis = LEAST_AGE_MILLIS;
        running = CompletableFuture.supplyAsync(() -> timed(work), executor);
        collect();
      }
    }

    private Done<T> timed(Supplier<T> work) {
      long startNanos = System.nanoTime();
      T value = work.get();
      return new Done<>(value, (System.nanoTime() - startNanos) / 1_000_000);
    }

    private void collect() {
      CompletableFuture<Done<T>> run = running;
      if (run != null && run.isDone()) {
        running = null;
        Done<T> done = run.join();
        last = done.value;
        finished++;
        keptMillis = Math.max(LEAST_AGE_MILLIS, ageOverCost * done.costMillis);
      }
    }
  }
}
