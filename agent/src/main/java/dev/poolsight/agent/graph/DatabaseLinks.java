package dev.poolsight.agent.graph;

import dev.poolsight.agent.assess.DatabaseLink;
import dev.poolsight.agent.assess.PoolNames;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.analyzer.internal.database.Database;
import dev.poolsight.analyzer.internal.database.Link;
import dev.poolsight.analyzer.internal.database.ProcessorCost;
import dev.poolsight.analyzer.internal.series.Borrows;
import dev.poolsight.analyzer.internal.series.RateSeries;
import dev.poolsight.analyzer.internal.series.WindowTrace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the database behind each pool of a fleet, and what a borrow costs it. A link holds all that
 * the graph needs of its database, so any agent can answer "what if" from the results alone.
 */
public final class DatabaseLinks {
  /** Other clients count at their load of this long, as other callers of a service do. */
  private static final double LATELY_SECONDS = 30;

  /** Left for migrations, backups and people, beside what the server keeps for its superusers. */
  private static final double RESERVE_RATIO = 0.05;

  private final Map<String, WhatIfInputs> services;
  private final Config config;
  private final Map<String, Database> databases = new HashMap<>();
  private final DatabaseMatcher matcher;
  private final Map<String, List<DatabaseLink>> links = new HashMap<>();

  private DatabaseLinks(Map<String, WhatIfInputs> services, List<Database> all, Config config) {
    this.services = services;
    this.config = config;
    all.forEach(database -> databases.put(database.instance(), database));
    matcher = new DatabaseMatcher(all, config);
  }

  /** The services, each with its links in place of those that it had. */
  public static Map<String, WhatIfInputs> addTo(
      Map<String, WhatIfInputs> services, List<Database> databases, Config config) {
    return addTo(services, databases, config, true);
  }

  /** The links alone, by service. The time that it takes grows with pools times databases. */
  public static Map<String, List<DatabaseLink>> search(
      Map<String, WhatIfInputs> services, List<Database> databases, Config config) {
    return new DatabaseLinks(services, databases, config).find(true);
  }

  /**
   * Gives new figures to the services' links, and to those that an earlier {@link #search} found.
   * It looks for no others, and so costs far less.
   */
  public static Map<String, WhatIfInputs> confirm(
      Map<String, WhatIfInputs> services,
      Map<String, List<DatabaseLink>> found,
      List<Database> databases,
      Config config) {
    Map<String, WhatIfInputs> offered = new TreeMap<>(services);
    offered.replaceAll(
        (name, inputs) -> {
          Map<String, DatabaseLink> byPool = new TreeMap<>();
          found.getOrDefault(name, List.of()).forEach(link -> byPool.put(link.pool(), link));
          // A link in the result is newer than the search's, unless the search has moved it.
          for (DatabaseLink own : inputs.dependencies().databases()) {
            String searched = instance(byPool.get(own.pool()));
            if (own.server() != null && (searched == null || searched.equals(instance(own)))) {
              byPool.put(own.pool(), own);
            }
          }
          return inputs.with(inputs.dependencies().withDatabases(List.copyOf(byPool.values())));
        });
    return addTo(offered, databases, config, false);
  }

  private static @Nullable String instance(@Nullable DatabaseLink link) {
    DatabaseLink.Server server = link == null ? null : link.server();
    return server == null ? null : server.instance();
  }

  private static Map<String, WhatIfInputs> addTo(
      Map<String, WhatIfInputs> services, List<Database> databases, Config config, boolean afresh) {
    Map<String, WhatIfInputs> linked = new TreeMap<>(services);
    Map<String, List<DatabaseLink>> found =
        databases.isEmpty() ? Map.of() : new DatabaseLinks(linked, databases, config).find(afresh);
    linked.replaceAll(
        (name, inputs) ->
            inputs.with(inputs.dependencies().withDatabases(found.getOrDefault(name, List.of()))));
    return linked;
  }

  private Map<String, List<DatabaseLink>> find(boolean afresh) {
    services.forEach((service, inputs) -> offer(service, inputs, afresh));
    Map<String, List<Link>> byInstance = new LinkedHashMap<>();
    for (Link link : matcher.links(afresh)) {
      Database database = link.database();
      if (database != null) {
        byInstance.computeIfAbsent(database.instance(), unused -> new ArrayList<>()).add(link);
      } else {
        List<String> candidates = link.candidates().stream().map(Database::instance).toList();
        Borrows borrows = link.client().borrows();
        add(
            link.client().service(),
            new DatabaseLink(
                borrows.pool(),
                null,
                false,
                candidates,
                borrows.perSecond().lately(LATELY_SECONDS),
                ProcessorCost.UNKNOWN));
      }
    }
    byInstance.forEach(
        (instance, clients) -> measure(Objects.requireNonNull(databases.get(instance)), clients));
    links.values().forEach(own -> own.sort(Comparator.comparing(DatabaseLink::pool)));
    return links;
  }

  private void offer(String service, WhatIfInputs inputs, boolean afresh) {
    WindowTrace trace = inputs.fit().trace();
    for (Borrows borrows : trace == null ? List.<Borrows>of() : trace.borrows()) {
      DatabaseLink last = inputs.dependencies().database(borrows.pool());
      DatabaseLink.Server server = last == null ? null : last.server();
      Database database = server == null ? null : databases.get(server.instance());
      if (last != null && server != null && database != null && fellSilent(database, inputs)) {
        // Its silence does not take its limit away.
        add(
            service,
            new DatabaseLink(
                last.pool(),
                server.asStale(),
                last.configured(),
                List.of(),
                last.perSecond(),
                last.cost()));
      } else if (last != null && server == null && !afresh) {
        add(service, last);
      } else {
        matcher.add(
            service,
            PoolNames.lookup(inputs.fit()),
            borrows,
            server == null ? null : server.instance());
      }
    }
  }

  private boolean fellSilent(Database database, WhatIfInputs client) {
    // Their series are compared by timestamp, so a lag that the client has is the database's too.
    double newestSeconds =
        database.observedAtMillis() / 1000.0 + client.ingest().clockBehindSeconds();
    return FleetGraph.fellSilent(newestSeconds, database.scrapeSeconds(), client, config);
  }

  private void measure(Database database, List<Link> clients) {
    List<Borrows> borrows = clients.stream().map(this::counted).toList();
    List<ProcessorCost> costs = ProcessorCost.of(database, borrows);
    // Loads and busy cores are read over the same time, or the difference would pass for others'.
    RateSeries busy = database.busyCores();
    long end = busy.isEmpty() ? database.observedAtMillis() : busy.endMillis();
    double open = borrows.stream().mapToDouble(Borrows::open).sum();
    DatabaseLink.Server server =
        new DatabaseLink.Server(
            matcher.name(database),
            database.instance(),
            database.kind(),
            database.observedAtMillis(),
            database.cores(),
            busy.before(end, LATELY_SECONDS),
            database.maxConnections(),
            database.connections(),
            // With a pooler between them, the pools' connections are not the database's.
            database.canHold(open) ? budget(database, open) : Double.NaN,
            false);
    for (int i = 0; i < clients.size(); i++) {
      String service = clients.get(i).client().service();
      WhatIfInputs inputs = Objects.requireNonNull(services.get(service));
      String pool = borrows.get(i).pool();
      DatabaseLink last = inputs.dependencies().database(pool);
      boolean same = database.instance().equals(clients.get(i).client().previous());
      add(
          service,
          new DatabaseLink(
              pool,
              fellSilent(database, inputs) ? server.asStale() : server,
              clients.get(i).client().configured() != null,
              List.of(),
              borrows.get(i).perSecond().before(end, LATELY_SECONDS),
              // A quiet window does not make a query free.
              !costs.get(i).isKnown() && last != null && same ? last.cost() : costs.get(i)));
    }
  }

  /** A pool that does not count its borrows is taken to make one for each request. */
  private Borrows counted(Link link) {
    Borrows borrows = link.client().borrows();
    WindowTrace trace = Objects.requireNonNull(services.get(link.client().service())).fit().trace();
    return borrows.perSecond().isEmpty() && trace != null
        ? new Borrows(borrows.pool(), trace.completed(), borrows.busy(), borrows.open())
        : borrows;
  }

  private static double budget(Database database, double open) {
    double unseen = database.connections() - open;
    return Math.max(
        0,
        Math.floor((1 - RESERVE_RATIO) * database.usableConnections() - (unseen > 0 ? unseen : 0)));
  }

  private void add(String service, DatabaseLink link) {
    links.computeIfAbsent(service, unused -> new ArrayList<>()).add(link);
  }
}
