package dev.poolsight.system.oncall;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The dashboards' own queries, run by promtool on services whose figures carry caveats. */
class DashboardCaveatsTest {
  private final ObjectNode file = Json.MAPPER.createObjectNode();
  private final ObjectNode test = file.putArray("tests").addObject().put("interval", "1m");

  @Test
  void theyShowARangeNoHeadroomInTroubleAndHowFarToTrustAdvice(@TempDir Path dir) throws Exception {
    service("calm", 0, 0);
    service("vague", 1, 0);
    service("hung", 0, 1);
    pool("safe", 1, 0);
    pool("doubtful", 1, 1);
    pool("held", 0, 0);
    pool("both", 0, 1);

    expect("Load", 0, "calm", Map.of("{reading='about'}", 0.25));
    expect("Load", 0, "vague", Map.of("{reading='at most'}", 0.5));
    expect("Load", 0, "hung", Map.of());
    expect("Saturates at", 0, "calm", Map.of("{}", 200.0));
    expect("Saturates at", 0, "vague", Map.of());
    expect("Saturates at", 1, "vague", Map.of("{}", 100.0));
    expect("Saturates at", 1, "hung", Map.of());
    expect(
        "Load over saturation throughput",
        0,
        "",
        Map.of(
            "{service_name='calm', reading='about'}",
            0.25,
            "{service_name='vague', reading='at most'}",
            0.5));
    Map<String, Double> advice =
        Map.of(
            "{pool='safe', advice='safe to apply'}",
            9.0,
            "{pool='doubtful', advice='trial'}",
            9.0,
            "{pool='held', advice='NOT SAFE to apply'}",
            9.0,
            "{pool='both', advice='trial, NOT SAFE to apply'}",
            9.0);
    expect("Advice", 0, "calm", advice);
    Map<String, Double> inFleet = new HashMap<>();
    advice.forEach(
        (labels, size) -> inFleet.put(labels.replace("{", "{service_name='calm', "), size));
    expect("Pools to grow", 0, "", inFleet);

    Path cases = Files.writeString(dir.resolve("cases.yaml"), file.toString());
    assertThat(
            Ran.successfully(Ran.command(Prerequisites.tool("promtool"), "test", "rules", cases)))
        .contains("SUCCESS");
  }

  private void service(String name, int wide, int inDoubt) {
    Map.of(
            "utilisation_ratio",
            0.25,
            "demand_per_second",
            50,
            "saturation_throughput_per_second",
            200,
            "saturation_throughput_low_per_second",
            100,
            "saturation_throughput_is_wide",
            wide,
            "headroom_in_doubt",
            inDoubt)
        .forEach((metric, value) -> series(metric + "{service_name='" + name + "'}", value));
  }

  private void pool(String name, int safe, int trial) {
    Map.of(
            "size",
            5,
            "recommended_size",
            9,
            "recommended_size_low",
            8,
            "safe_to_apply",
            safe,
            "trial",
            trial)
        .forEach(
            (metric, value) ->
                series("pool_" + metric + "{service_name='calm', pool='" + name + "'}", value));
  }

  private void series(String name, Number value) {
    test.withArrayProperty("input_series")
        .addObject()
        .put("series", "poolsight_" + name)
        .put("values", value.toString());
  }

  private void expect(String title, int target, String service, Map<String, Double> samples)
      throws Exception {
    String query =
        Shipped.dashboards().stream()
            .flatMap(dashboard -> dashboard.path("panels").valueStream())
            .filter(panel -> panel.path("title").asText().equals(title))
            .findFirst()
            .orElseThrow()
            .at("/targets/" + target + "/expr")
            .asText();
    ArrayNode expected =
        test.withArrayProperty("promql_expr_test")
            .addObject()
            .put("expr", query.replace("$service", service))
            .put("eval_time", "0s")
            .putArray("exp_samples");
    samples.forEach(
        (labels, value) -> expected.addObject().put("labels", labels).put("value", value));
  }
}
