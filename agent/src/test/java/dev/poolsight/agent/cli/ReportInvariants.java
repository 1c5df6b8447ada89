package dev.poolsight.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Set;

/** What must be true of every report, read only from its JSON fields and its text. */
public final class ReportInvariants {
  private static final Set<String> OUTAGES = Set.of("stalled", "deadlock", "cannot_create");
  private static final List<String> COUNTS_OF_SLOTS =
      List.of("busy", "open", "unexplained_slots", "background_slots");

  private ReportInvariants() {}

  public static void check(ServiceReport report, WhatIf question) {
    StringWriter printed = new StringWriter();
    TextReport.print(List.of(new Answer(null, question, report)), new PrintWriter(printed));
    String text = printed.toString().replaceAll("\\s+", " ");
    boolean actual = question.equals(WhatIf.AS_IT_IS);
    try {
      headline(report, actual);
      report.pools().forEach(pool -> figures(pool));
      report.pools().stream()
          .filter(pool -> pool.advice() != null)
          .forEach(pool -> advice(report, pool, actual, text));
      report.findings().forEach(finding -> finding(report, finding, text));
      assertThat(text).doesNotContain("NaN", "Infinity", "null", "%s");
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\nin\n" + printed, e);
    }
  }

  private static void headline(ServiceReport report, boolean actual) {
    ServiceReport.Estimate capacity = report.saturationThroughputPerSecond();
    if (capacity != null) {
      assertThat(capacity.estimate()).isBetween(capacity.low(), capacity.high());
      if (capacity.high() > 3.001 * capacity.low()) {
        assertThat(report.verdict()).as("a wide interval").doesNotContain("% of its capacity");
      }
      if (report.predictedThroughputPerSecond() != null) {
        assertThat(report.predictedThroughputPerSecond())
            .isLessThanOrEqualTo(1.001 * capacity.estimate());
      }
    }
    if (report.verdict().matches("(?s).* (is|has been) stuck .*")) {
      assertThat(report.state()).isNotEqualTo(State.OK);
    }
    if (actual && report.state() == State.SATURATED && report.recommendedReplicas() != null) {
      assertThat(report.recommendedReplicas()).isGreaterThanOrEqualTo(report.replicas());
    }
  }

  private static void figures(PoolReport pool) {
    if (pool.observed().utilisation() != null) {
      assertThat(pool.observed().utilisation()).isBetween(0.0, 1.0);
    }
    if (pool.predicted() != null) {
      assertThat(pool.predicted().utilisation()).isBetween(0.0, 1.0);
    }
  }

  private static void advice(ServiceReport report, PoolReport pool, boolean actual, String text) {
    PoolReport.Advice advice = pool.advice();
    assertThat(pool.recommendedSize()).isPositive();
    assertThat(advice.neededSize()).isPositive();
    boolean cut = pool.size() != null && pool.recommendedSize() < pool.size();
    assertThat(advice.benefit() != null)
        .as("a benefit goes with a cut of %s", pool.pool())
        .isEqualTo(cut);
    if (cut && actual) {
      assertThat(report.state()).as("the state, with a cut").isNotEqualTo(State.SATURATED);
    }
    if (advice.setting() != null) {
      assertThat(advice.setting()).endsWith("=" + pool.recommendedSize());
    }
    if (advice.trial() != null) {
      assertThat(pool.recommendedSize()).isGreaterThan(pool.size());
    }
    if (!advice.safeToApply()) {
      assertThat(text).contains(pool.recommendedSize() + " (unsafe)", advice.reason());
    }
  }

  private static void finding(ServiceReport report, Finding finding, String text) {
    String message = finding.message();
    assertThat(text).contains(finding.code() + ": " + message);
    assertThat(report.findings()).containsOnlyOnce(finding);
    for (String count : COUNTS_OF_SLOTS) {
      if (finding.evidence().containsKey(count) && finding.evidence().containsKey("size")) {
        assertThat(finding.evidence().get(count))
            .as("%s in %s", count, finding.code())
            .isLessThanOrEqualTo(finding.evidence().get("size"));
      }
    }
    if (message.contains("More threads will not help")) {
      assertThat(report.pools())
          .filteredOn(pool -> pool.kind().equals("tomcat"))
          .noneMatch(ReportInvariants::grows);
    }
    PoolReport pool =
        report.pools().stream()
            .filter(each -> each.pool().equals(finding.pool()))
            .findFirst()
            .orElse(null);
    if (OUTAGES.contains(finding.code())) {
      assertThat(report.state()).as("the state, with %s", finding.code()).isNotEqualTo(State.OK);
      assertThat(report.pools())
          .noneMatch(each -> each.advice() != null && each.advice().safeToApply());
      // A stall in an executor that stands alone leaves the requests alone.
      if (pool == null || root(report, pool).kind().equals("tomcat")) {
        assertThat(report.predictedThroughputPerSecond()).as("a prediction in an outage").isNull();
      }
    }
    if (pool != null) {
      aboutPool(finding, pool);
    }
  }

  private static void aboutPool(Finding finding, PoolReport pool) {
    String message = finding.message();
    if (message.matches(
        "(?s).*(Do not grow|[Aa] larger (pool|one) (would|will) (not|change nothing|fill)).*")) {
      assertThat(grows(pool)).as("growth beside %s", finding.code()).isFalse();
    }
    if (finding.code().equals("grow_pool")) {
      assertThat(grows(pool)).as("growth with grow_pool").isTrue();
    }
    if (finding.evidence().containsKey("recommended_size")) {
      assertThat(finding.evidence().get("recommended_size"))
          .isEqualTo((double) pool.recommendedSize());
    }
    if (message.contains(" Set ") && !finding.code().equals("missing_metric")) {
      assertThat(pool.advice().safeToApply())
          .as("safety, with \"Set\" in %s", finding.code())
          .isTrue();
      if (!finding.code().equals("pipeline_collapse")) {
        assertThat(message).containsPattern("(=| to )" + pool.recommendedSize() + "\\b");
      }
    }
  }

  private static PoolReport root(ServiceReport report, PoolReport pool) {
    return report.pools().stream()
        .filter(each -> each.pool().equals(pool.parent()))
        .findFirst()
        .map(parent -> root(report, parent))
        .orElse(pool);
  }

  private static boolean grows(PoolReport pool) {
    return pool.size() != null
        && pool.recommendedSize() != null
        && pool.recommendedSize() > pool.size();
  }
}
