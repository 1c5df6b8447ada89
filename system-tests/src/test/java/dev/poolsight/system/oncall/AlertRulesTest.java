package dev.poolsight.system.oncall;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.testkit.Generated;
import dev.poolsight.testkit.Prerequisites;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class AlertRulesTest {
  private static final String CASES = "deploy/prometheus/rules.test.yaml";
  private static final String HEADER =
      "# Generated from " + Shipped.RULES + ". Do not edit; see docs/alerts.md.\n";

  /** Grafana fires on a result other than 0, and Prometheus on any result; B bridges the two. */
  private static final String GRAFANA_RULE =
      """
      - uid: %s
        title: %s
        condition: B
        for: %s
        noDataState: OK
        execErrState: Error
        labels:
      %s  annotations:
      %s  data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
      %s    - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      """;

  @Test
  void promtoolAcceptsTheConfigAndPassesEveryCase() throws Exception {
    Path promtool = Prerequisites.tool("promtool");
    Path config = Shipped.path("deploy/prometheus/prometheus.yml");

    assertThat(Ran.successfully(Ran.command(promtool, "check", "config", config)))
        .contains(Shipped.alerts().size() + " rules found");
    assertThat(Ran.successfully(Ran.command(promtool, "test", "rules", Shipped.path(CASES))))
        .contains("SUCCESS");
  }

  @Test
  void eachAlertHasACaseThatFiresAndOneThatStaysQuiet() throws Exception {
    List<JsonNode> cases = Shipped.yaml(CASES).findParents("alertname");
    for (JsonNode alert : Shipped.alerts()) {
      assertThat(cases)
          .as(alert.path("alert").asText())
          .filteredOn(each -> each.path("alertname").equals(alert.path("alert")))
          .extracting(each -> each.path("exp_alerts").isEmpty())
          .contains(true, false);
    }
  }

  @Test
  void eachAlertLinksToThePageAndToItsRunbook() throws Exception {
    for (JsonNode alert : Shipped.alerts()) {
      String runbook = "runbooks/" + alert.path("alert").asText() + ".md";

      assertThat(alert.at("/annotations/page_url").asText()).startsWith("http://localhost:9470/");
      assertThat(alert.at("/annotations/runbook_url").asText())
          .isEqualTo("http://localhost:9470/" + runbook);
      assertThat(Shipped.text("docs/" + runbook))
          .containsSubsequence("## Meaning", "## Impact", "## Diagnosis", "## Mitigation");
      assertThat(Shipped.text("docs/alerts.md")).contains("(" + runbook + ")");
    }
  }

  @Test
  void grafanasRulesComeFromTheSameSource() throws Exception {
    StringBuilder file = new StringBuilder(HEADER + "apiVersion: 1\ngroups:\n");
    for (JsonNode group : Shipped.yaml(Shipped.RULES).path("groups")) {
      file.append("  - name: " + group.path("name").asText() + "\n")
          .append("    orgId: 1\n    folder: Poolsight\n    interval: 30s\n    rules:\n");
      group.path("rules").forEach(rule -> file.append(forGrafana(rule).indent(6)));
    }
    String name = "grafana/provisioning/alerting/poolsight.yaml";

    Generated.requireFile(name, file.toString());
    assertThat(Shipped.yaml(name).findValuesAsText("expr"))
        .map(String::strip)
        .isEqualTo(
            Shipped.alerts().stream().map(alert -> alert.path("expr").asText().strip()).toList());
  }

  @Test
  void theOperatorsRulesComeFromTheSameSource() throws Exception {
    String name = "deploy/kubernetes/prometheus-rule.yaml";
    String source = Shipped.text(Shipped.RULES);
    String head =
        """
        apiVersion: monitoring.coreos.com/v1
        kind: PrometheusRule
        metadata:
          name: poolsight
          labels: {app.kubernetes.io/name: poolsight}
        spec:
        """;
    String groups = source.substring(source.indexOf("groups:")).replaceAll("(?m)^(?=.)", "  ");

    Generated.requireFile(name, HEADER + head + groups);
    assertThat(Shipped.yaml(name).path("spec")).isEqualTo(Shipped.yaml(Shipped.RULES));
  }

  private static String forGrafana(JsonNode rule) {
    String name = rule.path("alert").asText();
    return GRAFANA_RULE.formatted(
        name,
        name,
        rule.path("for").asText(),
        pairs(rule.path("labels")),
        pairs(rule.path("annotations")).replace("$value ", "$values.A.Value "),
        rule.path("expr").asText().indent(10));
  }

  private static String pairs(JsonNode map) {
    StringBuilder text = new StringBuilder();
    map.properties().forEach(e -> text.append("    " + e.getKey() + ": " + e.getValue() + "\n"));
    return text.toString();
  }
}
