package dev.poolsight.agent.graph;

import static dev.poolsight.agent.assess.Formats.fill;
import static dev.poolsight.agent.assess.Formats.rounded;

import dev.poolsight.agent.assess.Goals;
import dev.poolsight.agent.assess.PlaceWords;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.report.Plan;
import dev.poolsight.agent.result.DependencyReports;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.analyzer.internal.graph.Graph;
import dev.poolsight.analyzer.internal.graph.Growth;
import dev.poolsight.analyzer.internal.graph.Node;
import dev.poolsight.analyzer.internal.graph.Place;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Goal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts the growth that a load needs into the result document, and into words. */
record Planner(
    Map<String, ServiceResult> results,
    FleetGraph fleet,
    Config config,
    String entry,
    double perSecond) {
  /** Further down the order, each figure rests on too many mendings to be of use. */
  private static final int MAX_LIMITS = 20;

  Plan plan() {
    Graph graph = fleet.graph();
    double risk = inputs(entry).advice().riskUtilisation();
    Growth growth = new Growth(graph, entry, perSecond, risk, this::goal);
    Map<String, Double> loads = growth.loadsPerSecond();
    Map<String, Double> demands = new TreeMap<>();
    loads.forEach(
        (name, load) -> {
          if (results.containsKey(name) && !name.equals(entry)) {
            demands.put(name, rounded(load));
          }
        });
    PlanDoubts doubts = new PlanDoubts(results, graph, entry, loads);
    String obstacle = doubts.obstacle();
    if (obstacle != null) {
      String verdict = cannotTell(obstacle);
      return new Plan(
          entry, perSecond, verdict, null, List.of(), null, List.of(), null, demands, List.of());
    }
    List<Growth.Exhaustion> order = growth.order();
    long inTheWay = order.stream().filter(each -> risk * each.entryPerSecond() < perSecond).count();
    int worthListing = (int) Math.min(order.size(), inTheWay + 1);
    List<Growth.Change> grown = growth.changes();
    List<Plan.Change> changes =
        new ArrayList<>(new PlanBudgets(results, fleet, config).toRaise(grown));
    grown.forEach(change -> changes.add(change(change)));
    double capacity = graph.capacityPerSecond(entry);
    double changed = growth.enlarged().capacityPerSecond(entry);
    String gap = doubts.gap();
    List<String> caveats = new ArrayList<>(doubts.caveats());
    String verdict = verdict(capacity, changed, changes.size(), risk);
    Boolean carried = capacity >= perSecond;
    if (gap != null && capacity >= perSecond) {
      carried = null;
      verdict = cannotTell(gap);
    } else if (gap != null) {
      caveats.add(0, "More may have to change, because " + gap + ".");
    }
    return new Plan(
        entry,
        perSecond,
        verdict,
        carried,
        order.stream().limit(Math.min(worthListing, MAX_LIMITS)).map(Planner::limit).toList(),
        worthListing > MAX_LIMITS ? worthListing - MAX_LIMITS : null,
        changes,
        changes.isEmpty() ? null : rounded(changed),
        demands,
        caveats);
  }

  private String cannotTell(String why) {
    return fill("Cannot tell whether %s carries %s requests/s, because %s.", entry, perSecond, why);
  }

  private String verdict(double capacity, double changed, int changes, double risk) {
    String now =
        fill(
            capacity < perSecond
                ? "%s does not carry %s requests/s: it saturates at %s."
                : risk * capacity < perSecond
                    ? "%s would be at risk with %s requests/s: it saturates at %s."
                    : "%s carries %s requests/s with no change: it saturates at %s.",
            entry,
            perSecond,
            capacity);
    if (changes == 0) {
      return capacity < perSecond ? now + " No size and no replica gets past that." : now;
    }
    String count = changes == 1 ? "One change takes" : changes + " changes take";
    return now
        + fill(" %s that to %s", count, changed)
        + (changed < perSecond ? ", which is still too little." : ".");
  }

  /** A database has no config of its own for this, and is given the entry's headroom. */
  private Goal goal(Node node, double loadPerSecond) {
    return Goals.of(inputs(node.kind() == Node.Kind.SERVICE ? node.name() : entry), loadPerSecond);
  }

  private WhatIfInputs inputs(String service) {
    return Objects.requireNonNull(results.get(service), service).basis();
  }

  private static Plan.Limit limit(Growth.Exhaustion each) {
    Place place = each.place();
    return new Plan.Limit(
        DependencyReports.layer(place), rounded(each.entryPerSecond()), PlaceWords.what(place));
  }

  private static Plan.Change change(Growth.Change change) {
    Place place = change.place();
    Station.@Nullable Id station = place.station();
    PoolInfo pool = place.pool();
    double from = change.from();
    double to = change.to();
    String words;
    if (place.kind() == Node.Kind.DATABASE) {
      words = fill("Give the database %s %s cores in place of %s.", place.node(), to, from);
    } else if (station == null || pool == null) {
      words = fill("Run %s on %s replicas in place of %s.", place.node(), to, from);
    } else if (station.kind() == Station.Kind.POOL) {
      words = fill("Grow %s in %s from %s to %s.", pool.name(), place.node(), from, to);
    } else {
      to = rounded(to / from);
      from = 1;
      words = fill("Find %s, and make it complete %s times as much.", PlaceWords.what(place), to);
    }
    return new Plan.Change(DependencyReports.layer(place), from, to, words);
  }
}
