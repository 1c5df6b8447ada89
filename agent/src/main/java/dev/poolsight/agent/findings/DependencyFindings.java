package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.DatabaseLink;
import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.assess.PlaceWords;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.agent.assess.TargetMatch;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.graph.Dependency;
import dev.poolsight.analyzer.internal.graph.Node;
import dev.poolsight.analyzer.internal.graph.Place;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Findings about the services and databases that a service calls. */
record DependencyFindings(Assessment service, Advice advice, FindingBuilder findings) {
  /** What a trouble elsewhere looks like here. Their remedies would send people the wrong way. */
  private static final Set<FindingCode> EFFECTS =
      Set.of(
          FindingCode.SLOWDOWN,
          FindingCode.STALLED,
          FindingCode.LEAK,
          FindingCode.FAILING_FAST,
          FindingCode.CAPACITY_CHANGED,
          FindingCode.INNER_POOL_LIMIT,
          FindingCode.DOWNSTREAM_LIMIT);

  static void add(Assessment service, Advice advice, FindingBuilder findings) {
    DependencyFindings rules = new DependencyFindings(service, advice, findings);
    rules.trouble();
    rules.limit();
    rules.unknown();
  }

  private void trouble() {
    Place origin = service.sufferedFrom();
    if (origin == null) {
      return;
    }
    findings.leaveOut(EFFECTS);
    State state = service.verdict().state();
    findings
        .add(
            FindingCode.DEPENDENCY_TROUBLE,
            state == State.SATURATED ? CRITICAL : state == State.AT_RISK ? WARNING : INFO,
            null)
        .fact("hops", origin.path().size())
        .message(
            "What is seen here is an effect. It starts at %s (%s), so look there. More threads or replicas here would only add to its load.",
            PlaceWords.what(origin), PlaceWords.path(service.name(), origin));
  }

  private void limit() {
    Solution solution = service.solution();
    if (solution == null) {
      return;
    }
    for (Station station : solution.network().limits()) {
      boolean isLimit = station.id().equals(solution.limit());
      if (station.kind() == Station.Kind.DEPENDENCY
          && (isLimit || solution.isCeiling(station.id()))) {
        limit(
            service.behind(station.id()),
            TreeSizer.ceilingPerSecond(solution.network(), station.id()));
        return;
      }
    }
  }

  private void limit(Place place, double ceiling) {
    SolvedTree main = service.main();
    boolean grows =
        service.pools().stream().anyMatch(pool -> advice.grows(pool.name()))
            || Objects.requireNonNullElse(advice.replicas(), 0) > service.replicas();
    findings
        .add(
            FindingCode.DEPENDENCY_LIMIT,
            service.sufferedFrom() == null ? Findings.byLoad(main) : INFO,
            null)
        .fact("capacity_per_second", ceiling)
        .fact("hops", place.path().size())
        .message(
            "With other callers at their present load, there is room for about %s requests/s here in %s (%s). %s: %s.",
            ceiling,
            PlaceWords.what(place),
            PlaceWords.path(service.name(), place),
            grows ? "No size here gets past that" : "Do not grow this service",
            remedy(place, main.goal().metBy(ceiling)));
  }

  private String remedy(Place limit, boolean hasRoom) {
    Place origin = service.sufferedFrom();
    // A limit that a trouble elsewhere has lowered is no reason to grow what it holds.
    if (origin != null
        && !(origin.node().equals(limit.node())
            && Objects.equals(origin.station(), limit.station()))) {
      return "mend the trouble first, where it starts";
    }
    return (limit.kind() == Node.Kind.DATABASE
            ? "make the queries cheaper or give the database more cores"
            : "give " + limit.node() + " more capacity")
        + (hasRoom ? " before load grows" : "");
  }

  private void unknown() {
    Dependencies dependencies = service.inputs().dependencies();
    Set<String> doubts = new TreeSet<>();
    for (Dependency link : dependencies.links()) {
      if (link.learning() != null) {
        doubts.add(link.learning() + " has no estimate yet");
      }
      if (link.stale() != null) {
        doubts.add(link.stale() + " has stopped reporting, so its last figures are used");
      }
    }
    dependencies.databases().stream()
        .map(DatabaseLink::doubt)
        .filter(Objects::nonNull)
        .forEach(doubts::add);
    int ofCallees = doubts.size();
    dependencies.matches().stream()
        .map(TargetMatch::doubt)
        .filter(Objects::nonNull)
        .forEach(doubts::add);
    if (!doubts.isEmpty()) {
      findings
          .add(FindingCode.DEPENDENCY_UNKNOWN, INFO, null)
          .message(
              "The real limit may be lower, in something that this service calls: %s.%s",
              String.join("; ", doubts),
              doubts.size() > ofCallees
                  ? " Say which service a target is under calls in the config."
                  : "");
    }
  }
}
