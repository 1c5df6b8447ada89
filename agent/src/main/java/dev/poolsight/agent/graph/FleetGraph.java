package dev.poolsight.agent.graph;

import dev.poolsight.agent.advise.DefaultBudget;
import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.assess.Endpoints;
import dev.poolsight.agent.assess.PoolNames;
import dev.poolsight.agent.assess.TargetMatch;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.graph.Edge;
import dev.poolsight.analyzer.internal.graph.Graph;
import dev.poolsight.analyzer.internal.graph.Node;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.WindowTrace;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** The services of a fleet, joined by their calls. Not safe for use by several threads. */
public final class FleetGraph {
  /** With slow scrapes, a callee is stale only once it has missed this many. */
  private static final double MISSED_SCRAPES = 2.5;

  /** Long before it is stale, a callee that has been quiet this long may be why calls fail. */
  private static final double QUIET_SECONDS = 20;

  /** A callee that fails nearly everything still counts as called. */
  private static final double LEAST_WORK_RATIO = 0.1;

  private final Map<String, WhatIfInputs> services;
  private final Map<String, List<TargetMatch>> matches;
  private final DatabaseNodes databases;
  private final Graph graph;
  private final Map<String, WhatIf> questions;

  private FleetGraph(
      Map<String, WhatIfInputs> services,
      Map<String, List<TargetMatch>> matches,
      DatabaseNodes databases,
      Graph graph,
      Map<String, WhatIf> questions) {
    this.services = services;
    this.matches = matches;
    this.databases = databases;
    this.graph = graph;
    this.questions = questions;
  }

  public static FleetGraph of(Collection<ServiceResult> results, Config config) {
    return of(bases(results), config);
  }

  /** What each result rests on, by service. */
  public static Map<String, WhatIfInputs> bases(Collection<ServiceResult> results) {
    Map<String, WhatIfInputs> services = new TreeMap<>();
    results.forEach(result -> services.put(result.report().service(), result.basis()));
    return services;
  }

  /** It rests on each service's own fit alone, so no solution feeds back into the next. */
  public static FleetGraph of(Map<String, WhatIfInputs> services, Config config) {
    TargetMatcher matcher = new TargetMatcher(services, config.calls());
    Map<String, List<TargetMatch>> matches = new HashMap<>();
    Map<String, List<Edge>> edges = new HashMap<>();
    Set<String> stale = new HashSet<>();
    Set<String> quiet = new HashSet<>();
    services.forEach(
        (name, caller) -> {
          for (ServiceFit.Pool calls : caller.fit().calls()) {
            double failed = calls.rejectionsPerSecond() > 0 ? calls.rejectionsPerSecond() : 0;
            TargetMatch match =
                matcher.match(
                    name, PoolInfo.target(calls.info().name()), calls.perSecond() - failed);
            matches.computeIfAbsent(name, unused -> new ArrayList<>()).add(match);
            String to = match.service();
            WhatIfInputs callee = to == null ? null : services.get(to);
            if (to != null && callee != null) {
              edges.computeIfAbsent(name, unused -> new ArrayList<>()).add(edge(calls, to, callee));
              if (fellSilent(newestSeconds(callee), callee.fit().scrapeSeconds(), caller, config)) {
                stale.add(to);
              } else if (newestSeconds(caller) - newestSeconds(callee)
                  > Math.max(QUIET_SECONDS, MISSED_SCRAPES * callee.fit().scrapeSeconds())) {
                quiet.add(to);
              }
            }
          }
        });
    DatabaseNodes databases = new DatabaseNodes(services, config);
    databases
        .edges()
        .forEach(
            (name, own) -> edges.computeIfAbsent(name, unused -> new ArrayList<>()).addAll(own));
    List<Node> nodes = new ArrayList<>(databases.nodes());
    services.forEach(
        (name, service) ->
            nodes.add(
                Node.service(
                    name,
                    service.fit(),
                    edges.getOrDefault(name, List.of()),
                    stale.contains(name))));
    nodes.replaceAll(
        node -> quiet.contains(node.name()) ? node.with(node.condition().quiet()) : node);
    return new FleetGraph(services, matches, databases, Graph.of(nodes), Map.of());
  }

  /** A capacity counts whole requests, so attempts that fail early take less of it. */
  private static Edge edge(ServiceFit.Pool calls, String to, WhatIfInputs callee) {
    List<ServiceFit.Tree> trees = callee.fit().trees();
    double workRatio = trees.isEmpty() ? 1 : trees.get(0).demand().workRatio();
    return new Edge(
        calls.info().name(),
        to,
        Math.max(LEAST_WORK_RATIO, workRatio),
        calls.perSecond() > 0 ? calls.perSecond() : 0);
  }

  /** By the data's own time, so that a recording reads as it did when it was live. */
  static boolean fellSilent(
      double newestSeconds, double scrapeSeconds, WhatIfInputs caller, Config config) {
    return newestSeconds(caller) - newestSeconds
        > Math.max(config.kafka().staleAfterSeconds(), MISSED_SCRAPES * scrapeSeconds);
  }

  private static double newestSeconds(WhatIfInputs service) {
    return service.fit().observedAtMillis() / 1000.0 + service.ingest().clockBehindSeconds();
  }

  /**
   * Whether the rest of the fleet can matter to a service. If not, nothing need be solved for it.
   */
  public static boolean mayDepend(WhatIfInputs service) {
    return !service.fit().calls().isEmpty();
  }

  /** Whether a service has a pool that could be linked to a database. */
  public static boolean mayBorrow(WhatIfInputs service) {
    WindowTrace trace = service.fit().trace();
    return trace != null && !trace.borrows().isEmpty();
  }

  public Graph graph() {
    return graph;
  }

  /** What the others mean for one service; nothing, if the fleet does not have it. */
  public Dependencies dependencies(String service) {
    if (!services.containsKey(service)) {
      return Dependencies.NONE;
    }
    return new Dependencies(
        graph.links(service), matches(service), inputs(service).dependencies().databases());
  }

  /** Those that the limits of its databases give a service. */
  public List<DefaultBudget> budgets(String service) {
    return databases.budgets(service);
  }

  public List<TargetMatch> matches(String service) {
    return matches.getOrDefault(service, List.of());
  }

  /**
   * The fleet with other mixes, sizes and replicas, and with other loads carried down the calls.
   *
   * @param asked by service; each must be one of the fleet's
   * @throws BadInputException for a pool that its service lacks
   */
  public FleetGraph under(Map<String, WhatIf> asked) {
    Graph changed = graph;
    List<Node> resized = new ArrayList<>();
    for (Map.Entry<String, WhatIf> each : new TreeMap<>(asked).entrySet()) {
      String name = each.getKey();
      WhatIf whatIf = each.getValue();
      Node node = graph.node(name);
      if (!whatIf.mix().isEmpty()) {
        node = node.with(Endpoints.under(inputs(name).fit(), whatIf).trees().get(0).explanations());
      }
      if (!whatIf.mix().isEmpty() || !whatIf.sizes().isEmpty() || whatIf.replicas() != null) {
        PoolLookup pools = PoolNames.lookup(inputs(name).fit());
        resized.add(node.resized(PoolNames.sizes(pools, whatIf, name), whatIf.replicas()));
      }
      if (whatIf.loadPerSecond() != null) {
        changed = changed.withLoad(name, whatIf.loadPerSecond());
      }
    }
    return new FleetGraph(services, matches, databases, changed.with(resized), Map.copyOf(asked));
  }

  /** What is asked of one service, with the load that its callers would bring it. */
  public WhatIf question(String service) {
    WhatIf own = questions.getOrDefault(service, WhatIf.AS_IT_IS);
    double load = graph.loadPerSecond(service);
    return own.loadPerSecond() == null && load > 0 && load != graph.node(service).perSecond()
        ? own.withLoad(load)
        : own;
  }

  private WhatIfInputs inputs(String service) {
    return Objects.requireNonNull(services.get(service), service);
  }
}
