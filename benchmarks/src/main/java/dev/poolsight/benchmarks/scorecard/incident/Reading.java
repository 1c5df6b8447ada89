package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.benchmarks.scorecard.Watch;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * What the running agent published after one scrape.
 *
 * @param state as in the JSON, or {@code failed} if the agent threw
 * @param warnings the codes of the findings above {@code info}
 * @param capacityPerSecond NaN without an estimate
 * @param resizes advice that is safe to apply, where it differs from the pool's size
 */
record Reading(
    int second,
    String state,
    List<String> warnings,
    double capacityPerSecond,
    Map<String, Integer> resizes,
    String verdict) {
  private static final String FAILED = "failed";

  /** Gives the agent the scrapes, and reads its damped report. */
  static Reading take(int second, List<Scrape> scrapes, Watch agent, Simulation simulation) {
    ServiceReport report;
    try {
      scrapes.forEach(agent::add);
      report = agent.advise();
    } catch (RuntimeException e) {
      StackTraceElement[] trace = e.getStackTrace();
      return new Reading(
          second,
          FAILED,
          List.of(),
          Double.NaN,
          Map.of(),
          e + (trace.length == 0 ? "" : " at " + trace[0]));
    }
    ServiceReport.Estimate capacity = report.saturationThroughputPerSecond();
    return new Reading(
        second,
        report.state().name().toLowerCase(Locale.ROOT),
        report.findings().stream()
            .filter(finding -> finding.severity() != Finding.Severity.INFO)
            .map(Finding::code)
            .distinct()
            .sorted()
            .toList(),
        capacity == null ? Double.NaN : capacity.estimate(),
        resizes(report, simulation.service(), true),
        report.verdict());
  }

  /** The report's recommended sizes that differ from the service's. */
  static Map<String, Integer> resizes(ServiceReport report, Service service, boolean onlySafe) {
    Map<String, Integer> sizes = new TreeMap<>();
    for (PoolReport advised : report.pools()) {
      Integer size = advised.recommendedSize();
      if (size != null
          && (!onlySafe || (advised.advice() != null && advised.advice().safeToApply()))) {
        service.pools().stream()
            // Virtual threads have no size to set.
            .filter(pool -> pool.name().equals(advised.pool()) && pool.size() != Pool.UNBOUNDED)
            .filter(pool -> pool.size() != size)
            .forEach(pool -> sizes.put(pool.name(), size));
      }
    }
    return sizes;
  }

  /** Whether the state would bring someone to look. {@code learning} would not. */
  boolean alarming() {
    return state.equals("at_risk") || state.equals("saturated");
  }

  boolean failed() {
    return state.equals(FAILED);
  }

  /** The state and the causes named, which is what a wrong reading is grouped by. */
  String diagnosis() {
    return state + warnings.stream().filter(Kind.CAUSES::contains).toList();
  }
}
