package dev.poolsight.agent.graph;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.DatabaseConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.analyzer.internal.database.Client;
import dev.poolsight.analyzer.internal.database.Database;
import dev.poolsight.analyzer.internal.database.Link;
import dev.poolsight.analyzer.internal.series.Borrows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Matches connection pools to databases: by the config where it speaks, and else by traffic. */
final class DatabaseMatcher {
  private final List<Database> databases;
  private final Config config;
  private final List<Client> clients = new ArrayList<>();

  /** Between the config's names and the instances, for entries that describe exactly one. */
  private final Map<String, String> instances = new HashMap<>();

  private final Map<String, String> names = new HashMap<>();

  DatabaseMatcher(List<Database> databases, Config config) {
    this.databases = databases;
    this.config = config;
    Map<DatabaseConfig, List<String>> described = new HashMap<>();
    for (Database database : databases) {
      DatabaseConfig entry = config.database(database.instance());
      if (entry != null) {
        described.computeIfAbsent(entry, unused -> new ArrayList<>()).add(database.instance());
      }
    }
    described.forEach(
        (entry, found) -> {
          if (found.size() == 1) {
            instances.put(entry.name(), found.get(0));
            names.put(found.get(0), entry.name());
          }
        });
  }

  /** Adds a pool, with the instance that it was last linked to. */
  void add(String service, PoolLookup pools, Borrows borrows, @Nullable String previous) {
    String named = pools.config(config.service(service), borrows.pool()).database();
    if (!PoolConfig.NO_DATABASE.equals(named)) {
      clients.add(new Client(service, borrows, instances.get(named), previous));
    }
  }

  /** Unless afresh, it looks for no new link. */
  List<Link> links(boolean afresh) {
    return afresh ? Link.search(databases, clients) : Link.confirm(databases, clients);
  }

  /** What the config calls a database, or else its instance. */
  String name(Database database) {
    return names.getOrDefault(database.instance(), database.instance());
  }
}
