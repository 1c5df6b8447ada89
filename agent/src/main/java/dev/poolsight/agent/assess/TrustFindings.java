package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.List;
import java.util.stream.Collectors;

/** Findings about how far the figures can be trusted, and about what has changed. */
final class TrustFindings {
  static final String LIFETIME = "lifetime_averages";
  static final String LONG_AVERAGES = "long_averages";

  private static final double LOW_LOAD = 0.25;
  private static final double LEAST_CHANGE = 0.1;

  private TrustFindings() {}

  static void add(Scenario scenario, List<Finding> findings) {
    ServiceFit fit = scenario.fit();
    if (fit.lifetime()) {
      findings.add(
          Say.info(LIFETIME, null)
              .that(
                  "There is only one scrape, so times and rates are lifetime averages since the process started, and hide any peak. Give two or more scrapes, a minute or more apart."));
    }
    if (fit.hidesPeaks() && !fit.lifetime()) {
      findings.add(
          Say.info(LONG_AVERAGES, null)
              .fact("scrape_seconds", fit.scrapeSeconds())
              .that(
                  "The scrapes are %s apart, so rates are averages that hide any peak, and nothing is advised to shrink. Give scrapes from a busy time, at most a few minutes apart, or ask about a load.",
                  Words.duration(fit.scrapeSeconds())));
    }
    for (String name : PoolNames.unmatched(Scenario.pools(fit), scenario.basis().config())) {
      if (!fit.trees().isEmpty()) {
        findings.add(
            Say.warning("unknown_pool", null)
                .that(
                    "The config names \"%s\", which is not exactly one of this service's pools (%s). Correct the name.",
                    name,
                    Scenario.pools(fit).stream()
                        .map(PoolInfo::name)
                        .collect(Collectors.joining(", "))));
      }
    }
    Outlook main = scenario.main();
    if (main == null || main.capacity() == null) {
      return;
    }
    if (findings.stream().noneMatch(FaultFindings::isOutage)) {
      reach(main, main.capacity(), findings);
    }
    ObservedRange support = main.tree().support();
    if (support.excessError() > 0) {
      findings.add(
          Say.info("model_error", null)
              .fact("latency_error_ratio", support.latencyError())
              .fact("wait_error_ratio", support.waitError())
              .that(
                  "The model's last prediction of latency was %s off, so the interval is wider and confidence lower. If this lasts, look for a change in the mix of requests or in a dependency.",
                  Words.percent(support.latencyError())));
    }
    LoadHistory.Change change = fit.change();
    if (change != null && Math.abs(change.capacityRatio() - 1) >= LEAST_CHANGE) {
      boolean fell = change.capacityRatio() < 1;
      String cause =
          change.timeRatio() == 1
              ? "pool sizes changed"
              : (change.pool() == null
                      ? "processor time"
                      : change.pool().isEmpty()
                          ? "the requests' own time"
                          : "time in " + change.pool())
                  + " is "
                  + Words.number(change.timeRatio())
                  + " times what it was";
      findings.add(
          (fell ? Say.warning("capacity_changed", null) : Say.info("capacity_changed", null))
              .fact("capacity_ratio", change.capacityRatio())
              .fact("time_ratio", change.timeRatio())
              .fact("at_epoch_seconds", (double) Math.floorDiv(change.atMillis(), 1000))
              .fact("deploy", change.deploy() ? 1 : 0)
              .that(
                  "Capacity %s by %s after a %s %s ago: %s. %s",
                  fell ? "fell" : "rose",
                  Words.percent(Math.abs(change.capacityRatio() - 1)),
                  change.deploy() ? "deploy" : "shift",
                  Words.duration((fit.observedAtMillis() - change.atMillis()) / 1000.0),
                  cause,
                  fell
                      ? "Look at what changed then, and roll it back if it was not meant."
                      : "The figures now rest on the time since."));
    }
  }

  private static void reach(Outlook main, CapacityInterval capacity, List<Finding> findings) {
    ObservedRange support = main.tree().support();
    double reached = main.reachedRatio();
    if (support.suspectedPerSecond() < 0.8 * capacity.estimate()) {
      findings.add(
          Say.info("downstream_suspected", null)
              .fact("suspected_per_second", support.suspectedPerSecond())
              .fact("highest_per_second", support.highestPerSecond())
              .that(
                  "Hold times rise or swing as if something unmeasured were queueing, but not clearly enough to model it, so the interval reaches down to %s. Plan for that until load above %s a second settles it.",
                  capacity.low(), support.highestPerSecond()));
    }
    Say say = reached < LOW_LOAD ? Say.info("low_load", null) : Say.info("flat_load", null);
    say.fact("highest_load_ratio", reached).fact("highest_per_second", support.highestPerSecond());
    if (reached < LOW_LOAD) {
      findings.add(
          say.that(
              "The highest load seen, %s a second, is %s of the estimate, so a limit that shows only under load could lie well below it, and the interval is wide. It narrows once load passes %s a second.",
              support.highestPerSecond(), Words.percent(reached), capacity.estimate() / 2));
    } else if (support.flat() && reached < 0.8) {
      findings.add(
          say.that(
              "Load has stayed near %s a second, and flat load cannot reveal a limit hidden beneath the pools, so the interval reaches further down. It narrows once load has varied by half or more.",
              support.highestPerSecond()));
    }
  }
}
