package dev.poolsight.system.oncall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real Alertmanager with the shipped config, given alerts labelled as the shipped rules do. */
class InhibitionTest {
  private static final Pattern LISTENING = Pattern.compile("Listening on.*(127\\.0\\.0\\.1:\\d+)");

  @TempDir Path dir;
  private Process alertmanager;
  private String url;

  @BeforeEach
  void start() throws Exception {
    Path log = dir.resolve("log");
    alertmanager =
        Ran.command(
                Prerequisites.tool("prometheus-alertmanager"),
                "--config.file=" + Shipped.path("deploy/alertmanager/alertmanager.yml"),
                "--storage.path=" + dir,
                "--web.listen-address=127.0.0.1:0",
                "--cluster.listen-address=")
            .redirectOutput(log.toFile())
            .start();
    await().untilAsserted(() -> assertThat(log).content().containsPattern(LISTENING));
    Matcher address = LISTENING.matcher(Files.readString(log));
    assertThat(address.find()).isTrue();
    url = "--alertmanager.url=http://" + address.group(1);
  }

  @AfterEach
  void stop() {
    if (alertmanager != null) {
      alertmanager.destroyForcibly().onExit().join();
    }
  }

  @Test
  void eachIncidentLeavesOneAlertAndAnEffectWithNoCauseIsHeard() throws Exception {
    fire("Slowdown", "stock", "stock");
    fire("SlowdownSaturated", "stock", "stock");
    fire("Effect", "web", "stock");
    fire("Effect", "basket", "stock");
    fire("OriginHurtsCallers", "database", "database");
    fire("OriginSaturatesCallers", "database", "database");
    fire("Effect", "ledger", "database");
    fire("SaturationSoon", "search", "search");
    fire("Effect", "admin", "unheard");

    await()
        .untilAsserted(
            () ->
                assertThat(notified())
                    .containsExactlyInAnyOrder(
                        "pager PoolsightSlowdownSaturated stock",
                        "pager PoolsightOriginSaturatesCallers database",
                        "chat PoolsightSaturationSoon search",
                        "chat PoolsightEffect admin"));
  }

  private void fire(String alert, String service, String origin) throws Exception {
    JsonNode rule =
        Shipped.alerts().stream()
            .filter(each -> each.path("alert").asText().equals("Poolsight" + alert))
            .findFirst()
            .orElseThrow();
    Ran.successfully(
        Ran.command(
            Prerequisites.tool("amtool"),
            url,
            "alert",
            "add",
            "Poolsight" + alert,
            "job=poolsight",
            "service_name=" + service,
            "origin=" + origin,
            "severity=" + rule.requiredAt("/labels/severity").asText()));
  }

  private List<String> notified() throws Exception {
    String active =
        Ran.successfully(
            Ran.command(Prerequisites.tool("amtool"), url, "-o", "json", "alert", "query"));
    return Json.MAPPER
        .readTree(active)
        .valueStream()
        .map(
            alert ->
                String.join(
                    " ",
                    alert.at("/receivers/0/name").asText(),
                    alert.at("/labels/alertname").asText(),
                    alert.at("/labels/service_name").asText()))
        .toList();
  }
}
