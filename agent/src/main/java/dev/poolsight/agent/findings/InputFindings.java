package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.PoolNames;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.window.MissingMetric;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import java.util.List;

/** Findings about the metrics and the config, and about how they reach the agent. */
public final class InputFindings {
  public static final String STATE_FULL =
      "The agent's state is at its limit, so some replicas are left out and totals are too low. Check for a label that makes ever new replicas, or raise kafka.max_state_megabytes and the heap.";

  private InputFindings() {}

  /** Worded where the window is, and kept with the result, since no other agent has the window. */
  public static List<Finding> of(List<MissingMetric> gaps) {
    FindingBuilder findings = new FindingBuilder();
    for (MissingMetric gap : gaps) {
      boolean grave = gap.blocking() || gap.missing().equals(MissingMetric.UNREAD_POOL);
      findings
          .add(FindingCode.MISSING_METRIC, grave ? WARNING : INFO, gap.pool())
          .message(
              "The metrics%s lack %s. %s",
              gap.pool() == null ? "" : " of " + gap.pool(), gap.missing(), gap.remedy());
    }
    return findings.build();
  }

  static void add(Assessment service, FindingBuilder findings) {
    for (Finding gap : service.inputs().gaps()) {
      findings.add(FindingCode.MISSING_METRIC, gap.severity(), gap.pool()).message(gap.message());
    }
    ServiceFit fit = service.fit();
    if (fit.lifetime()) {
      findings
          .add(FindingCode.LIFETIME_AVERAGES, INFO, null)
          .message(
              "There is only one scrape, so times and rates are lifetime averages since the process started, and hide any peak. Give two or more scrapes, a minute or more apart.");
    } else if (fit.hidesPeaks()) {
      findings
          .add(FindingCode.LONG_AVERAGES, INFO, null)
          .fact("scrape_seconds", fit.scrapeSeconds())
          .message(
              "The scrapes are %s apart, so rates are averages that hide any peak, and nothing is advised to shrink. Give scrapes from a busy time, at most a few minutes apart, or ask about a load.",
              Formats.duration(fit.scrapeSeconds()));
    }
    PoolLookup pools = PoolNames.lookup(fit);
    for (String name : PoolNames.unmatched(pools, service.inputs().config())) {
      if (!fit.trees().isEmpty()) {
        findings
            .add(FindingCode.UNKNOWN_POOL, WARNING, null)
            .message(
                "The config names \"%s\", which is not exactly one of this service's pools (%s). Correct the name.",
                name, String.join(", ", pools.kindsByName().keySet()));
      }
    }
    if (service.ingest().stateLimited()) {
      findings.add(FindingCode.STATE_LIMIT, WARNING, null).message(STATE_FULL);
    }
    long behindSeconds = service.ingest().clockBehindSeconds();
    if (behindSeconds > 0) {
      findings
          .add(FindingCode.CLOCK_BEHIND, WARNING, null)
          .fact("behind_seconds", (double) behindSeconds)
          .message(
              "Its data arrives steadily, but stamped %s s in the past. It is taken as current. Set the service's clock; if the clock is right, something delays the metrics and these figures are that old.",
              behindSeconds);
    }
  }
}
