package dev.poolsight.agent.graph;

import dev.poolsight.agent.advise.DefaultBudget;
import dev.poolsight.agent.assess.DatabaseLink;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.DatabaseConfig;
import dev.poolsight.analyzer.internal.database.ProcessorCost;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.graph.Condition;
import dev.poolsight.analyzer.internal.graph.Edge;
import dev.poolsight.analyzer.internal.graph.Node;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The databases that a fleet's services are linked to: their nodes, edges and default budgets. */
final class DatabaseNodes {
  private record Use(
      String service, ServiceFit fit, DatabaseLink link, DatabaseLink.Server server) {
    double busyCores() {
      return link.perSecond() > 0 ? link.cost().seconds() * link.perSecond() : 0;
    }

    DefaultBudget.Member member() {
      double size =
          fit.trees().stream()
              .flatMap(tree -> tree.pools().stream())
              .filter(pool -> pool.info().name().equals(link.pool()))
              .mapToDouble(pool -> pool.pressure().size())
              .filter(Double::isFinite)
              .sum();
      return new DefaultBudget.Member(service, link.pool(), Math.round(size) * fit.replicas());
    }
  }

  private final List<Node> nodes = new ArrayList<>();
  private final Map<String, List<Edge>> edges = new HashMap<>();
  private final Map<String, List<DefaultBudget>> budgets = new HashMap<>();

  DatabaseNodes(Map<String, WhatIfInputs> services, Config config) {
    Map<String, List<Use>> byInstance = new TreeMap<>();
    services.forEach(
        (service, inputs) -> {
          for (DatabaseLink link : inputs.dependencies().databases()) {
            DatabaseLink.Server server = link.server();
            if (server != null) {
              byInstance
                  .computeIfAbsent(server.instance(), unused -> new ArrayList<>())
                  .add(new Use(service, inputs.fit(), link, server));
            }
          }
        });
    for (List<Use> uses : byInstance.values()) {
      DatabaseLink.Server newest =
          uses.stream()
              .map(Use::server)
              .max(Comparator.comparingLong(DatabaseLink.Server::observedAtMillis))
              .orElseThrow();
      // A config often names a database after the service that owns it.
      String name =
          services.containsKey(newest.name()) ? newest.name() + " (database)" : newest.name();
      addNode(name, newest, uses.stream().filter(use -> use.link.cost().isKnown()).toList());
      addBudget(newest, uses, config.database(newest.instance()));
    }
  }

  List<Node> nodes() {
    return nodes;
  }

  /** By service. */
  Map<String, List<Edge>> edges() {
    return edges;
  }

  List<DefaultBudget> budgets(String service) {
    return budgets.getOrDefault(service, List.of());
  }

  private void addNode(String name, DatabaseLink.Server server, List<Use> uses) {
    if (uses.isEmpty() || Double.isNaN(server.utilisation())) {
      return;
    }
    // The costs are the whole window's, so the clients' part can exceed what was busy lately.
    double busy = Math.max(server.busyCores(), uses.stream().mapToDouble(Use::busyCores).sum());
    Node node =
        Node.database(
            name,
            server.cores(),
            busy,
            meanError(uses, ProcessorCost::slowError),
            meanError(uses, ProcessorCost::fastError));
    // An exporter's silence, unlike a service's, says nothing of how its clients are served.
    boolean troubled = server.full() && !server.stale();
    nodes.add(
        node.with(
            new Condition(
                troubled ? Condition.Level.TROUBLED : Condition.Level.CALM,
                server.stale(),
                troubled ? Station.Id.CPU : null,
                Map.of())));
    for (Use use : uses) {
      double perSecond = use.link.perSecond();
      edges
          .computeIfAbsent(use.service, unused -> new ArrayList<>())
          .add(
              new Edge(
                  use.link.pool(), name, use.link.cost().seconds(), perSecond > 0 ? perSecond : 0));
    }
  }

  /** Weighted by each client's part of the busy cores, or evenly while all are idle. */
  private static double meanError(List<Use> uses, ToDoubleFunction<ProcessorCost> error) {
    double sum = 0;
    double weights = 0;
    for (Use use : uses) {
      double weight = Math.max(Double.MIN_NORMAL, use.busyCores());
      sum += weight * error.applyAsDouble(use.link.cost());
      weights += weight;
    }
    return sum / weights;
  }

  private void addBudget(
      DatabaseLink.Server server, List<Use> uses, @Nullable DatabaseConfig entry) {
    if (Double.isNaN(server.budgetConnections())) {
      return;
    }
    DatabaseConfig settings = entry == null ? DatabaseConfig.unlisted(server.name()) : entry;
    Integer configured = settings.maxConnections();
    DefaultBudget budget =
        new DefaultBudget(
            new DatabaseConfig(server.name(), null, settings.surgeRatio(), null, null, null),
            configured == null ? (int) server.budgetConnections() : configured,
            uses.stream().map(Use::member).toList());
    uses.stream()
        .map(Use::service)
        .distinct()
        .forEach(
            service -> budgets.computeIfAbsent(service, unused -> new ArrayList<>()).add(budget));
  }
}
