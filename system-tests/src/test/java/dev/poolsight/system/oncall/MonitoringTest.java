package dev.poolsight.system.oncall;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import dev.poolsight.system.TestBroker;
import dev.poolsight.testkit.Generated;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Scrape;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Simulated services, a real broker, a real agent, and a real Prometheus with the shipped rules. It
 * runs by the wall clock until the saturation alert fires, and the tests then look at that moment.
 */
class MonitoringTest {
  private static final int SECONDS = Scenes.ONSET_SECONDS + 240;
  private static final String SOON = "PoolsightSaturationSoon";

  @TempDir static Path dir;
  private static Feed feed;
  private static Agent agent;
  private static Prometheus prometheus;
  private static double firedAtSeconds;
  private static JsonNode alerts;
  private static String scrape;

  @BeforeAll
  static void runUntilTheAlertFires() throws Exception {
    Prerequisites.tool("prometheus");
    List<Scrape> scrapes =
        Stream.of(
                Scenes.renamed(Scenes.rising("orders", SECONDS), "orders", "shop/orders & co"),
                Scenes.renamed(Scenes.calm("calm", SECONDS), "calm", "calm \"注文\""),
                Scenes.saturated("payments", SECONDS),
                Scenes.slowerAfterDeploy("search", SECONDS),
                Scenes.slowed("stock", SECONDS),
                Scenes.chain(SECONDS, SECONDS - Scenes.CHANGE_SECONDS),
                Scenes.onDatabase("reports", SECONDS),
                Scenes.stalled("ledger", SECONDS))
            .flatMap(List::stream)
            .toList();
    String broker = TestBroker.shared().bootstrapServers();
    feed = new Feed(scrapes, Scenes.ONSET_SECONDS);
    feed.send("not metrics");
    feed.sendWhatIsDue();
    String id = TestBroker.uniqueName("agent");
    agent =
        Agent.start(
            new AgentOptions(broker, List.of(feed.topic), "127.0.0.1", 0, id, Config.defaults()));
    prometheus = new Prometheus(dir, agent.port());
    await()
        .atMost(Duration.ofSeconds(SECONDS - Scenes.ONSET_SECONDS))
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(
            () -> {
              feed.sendWhatIsDue();
              alerts = prometheus.get("alerts").path("alerts");
              assertThat(firing()).as(alerts.toString()).contains(SOON + " shop/orders & co");
              firedAtSeconds = feed.simulatedSeconds();
              assertThat(firing()).as(alerts.toString()).contains("PoolsightSaturated payments");
            });
    scrape = Http.get(agentUrl() + "/metrics").body();
  }

  @AfterAll
  static void stop() throws Exception {
    for (AutoCloseable part : new AutoCloseable[] {prometheus, agent, feed}) {
      if (part != null) {
        part.close();
      }
    }
  }

  @Test
  void theSaturationAlertFiresMinutesBeforeTheServiceSaturates() {
    double capacity = Saturation.perSecond(Scenes.shop("orders", 0.04), 3);
    double saturatesAtSeconds =
        Stream.iterate(0, second -> second + 1)
            .limit(3600)
            .filter(second -> Scenes.RAMP.perSecond(second) >= capacity)
            .findFirst()
            .orElseThrow();
    System.out.printf(
        "Fired at %.0f%% of true capacity, %.0f s before saturation.%n",
        100 * Scenes.RAMP.perSecond(firedAtSeconds) / capacity,
        saturatesAtSeconds - firedAtSeconds);

    assertThat(firedAtSeconds).isLessThan(saturatesAtSeconds - 120);
  }

  @Test
  void thatAlertNamesTheLimitAndItsLinksWork() throws Exception {
    JsonNode notes =
        alerts
            .valueStream()
            .filter(alert -> describe(alert).equals(SOON + " shop/orders & co"))
            .findFirst()
            .orElseThrow()
            .path("annotations");
    String page = notes.path("page_url").asText().replace("http://localhost:9470/", "");
    String runbook = notes.path("runbook_url").asText().replace("http://localhost:9470", "");

    assertThat(notes.path("description").asText()).contains("The limit is hikari at HikariPool-1");
    assertThat(Http.get(agentUrl() + "/api/v1/what-if" + page).statusCode()).isEqualTo(200);
    assertThat(Http.get(agentUrl() + runbook).body()).startsWith("# " + SOON);
  }

  @Test
  void eachTroubleRaisesItsOwnAlertAndTheCalmServiceNone() {
    assertThat(firing()).contains("PoolsightPoolStalled ledger");
    assertThat(alerts.valueStream().map(MonitoringTest::describe))
        .as("firing or pending")
        .contains(
            "PoolsightQueueUnstable payments",
            "PoolsightCapacityFell search",
            "PoolsightPoolBadlySized payments")
        .noneMatch(alert -> alert.contains("calm") || alert.contains("Agent"));
  }

  @Test
  void aSlowdownPagesSomeoneAndAsksForNoResizeOrRollBack() {
    assertThat(alerts.valueStream().map(MonitoringTest::describe).filter(a -> a.endsWith(" stock")))
        .containsExactlyInAnyOrder("PoolsightSlowdown stock", "PoolsightSlowdownSaturated stock");
  }

  @Test
  void aSlowCalleePagesAndItsCallersAreEffects() {
    assertThat(
            alerts
                .valueStream()
                .map(MonitoringTest::describe)
                .filter(a -> a.matches(".* (web|basket|warehouse)")))
        .containsExactlyInAnyOrder(
            "PoolsightSlowdown warehouse",
            "PoolsightSlowdownSaturated warehouse",
            "PoolsightEffect basket",
            "PoolsightEffect web");
  }

  @Test
  void everyDashboardAlertAndAutoscalerQueryRunsOnMetricsThatExist() throws Exception {
    List<String> queries = new ArrayList<>(Shipped.yaml(Shipped.RULES).findValuesAsText("expr"));
    Shipped.dashboards().forEach(dashboard -> queries.addAll(dashboard.findValuesAsText("expr")));
    queries.addAll(
        Shipped.yaml("deploy/kubernetes/autoscaling/keda.yaml").findValuesAsText("query"));
    queries.addAll(
        Shipped.yaml("deploy/kubernetes/autoscaling/prometheus-adapter.yaml")
            .findValuesAsText("metricsQuery"));

    assertThat(queries).hasSizeGreaterThan(60);
    for (String query : queries) {
      prometheus.query(filled(query, "payments"));
      assertThat(metricsIn(query)).as(query).isNotEmpty();
      for (String metric : metricsIn(query)) {
        assertThat(prometheus.query("last_over_time(" + metric + "[5m])"))
            .as("%s in %s", metric, query)
            .isNotEmpty();
      }
    }
    assertThat(prometheus.get("rules").findValuesAsText("health")).containsOnly("ok");
  }

  /** A misspelt label is no error to Prometheus; it just draws nothing. */
  @Test
  void everyPanelAndVariableHasSomethingToShow() throws Exception {
    for (JsonNode dashboard : Shipped.dashboards()) {
      for (JsonNode target : dashboard.findParents("expr")) {
        String query = target.path("expr").asText();
        List<JsonNode> series = new ArrayList<>();
        for (String service : List.of("shop/orders & co", "payments", "basket", "reports")) {
          prometheus.query(filled(query, service)).forEach(series::add);
        }
        assertThat(series).as(query).isNotEmpty();
        for (MatchResult label : matches("\\{\\{(\\w+)}}", target.path("legendFormat").asText())) {
          assertThat(series).as(query).anyMatch(one -> one.path("metric").has(label.group(1)));
        }
      }
      for (MatchResult list : matches("label_values\\((\\w+), (\\w+)\\)", dashboard.toString())) {
        String selector = URLEncoder.encode("match[]", UTF_8) + "=" + list.group(1);
        assertThat(prometheus.get("label/" + list.group(2) + "/values?" + selector)).isNotEmpty();
      }
    }
  }

  @Test
  void promtoolFindsNoFaultInTheScrape() throws Exception {
    Path file = Files.writeString(dir.resolve("scrape.prom"), scrape);

    assertThat(
            Ran.successfully(
                Ran.command(Prerequisites.tool("promtool"), "check", "metrics")
                    .redirectInput(file.toFile())))
        .isBlank();
    assertThat(scrape).doesNotContainPattern("[{,](instance|job|service)=\"");
  }

  @Test
  void theReferenceListsTheAgentsOwnMetrics() throws Exception {
    String family = "# HELP (poolsight_agent_\\w+) (.*)\n# TYPE \\1 (\\w+)\n\\w+(?:\\{(\\w+)=)?";
    String table =
        matches(family, scrape).stream()
            .map(
                m ->
                    "| `%s` | %s | %s | %s |\n"
                        .formatted(
                            m.group(1),
                            m.group(3),
                            m.group(4) == null ? "" : m.group(4),
                            m.group(2)))
            .collect(joining("", "| Metric | Type | Label | Meaning |\n|---|---|---|---|\n", ""));

    Generated.requireSection("docs/metrics.md", "agent", table);
  }

  /** What is left of a query without its labels, ranges, strings, functions and operators. */
  private static List<String> metricsIn(String query) {
    String bare =
        query
            .replaceAll("\\{[^}]*}|\\[[^]]*]|\"[^\"]*\"", " ")
            .replaceAll("\\b(by|without|on|ignoring|group_left|group_right) *\\([^)]*\\)", " ")
            .replaceAll("\\b(and|or|unless)\\b|\\w+ *\\(", " ");
    return matches("\\b[a-z_]\\w*", bare).stream().map(MatchResult::group).toList();
  }

  private static String filled(String query, String service) {
    return query
        .replace("$service", service)
        .replace("$agent", "127.0.0.1:" + agent.port())
        .replace("$__rate_interval", "1m")
        .replace("<<.LabelMatchers>>", "service_name=\"" + service + "\"");
  }

  private static List<MatchResult> matches(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().toList();
  }

  private static List<String> firing() {
    return alerts
        .valueStream()
        .filter(alert -> alert.path("state").asText().equals("firing"))
        .map(MonitoringTest::describe)
        .toList();
  }

  private static String describe(JsonNode alert) {
    return alert.at("/labels/alertname").asText() + " " + alert.at("/labels/service_name").asText();
  }

  private static String agentUrl() {
    return "http://127.0.0.1:" + agent.port();
  }
}
