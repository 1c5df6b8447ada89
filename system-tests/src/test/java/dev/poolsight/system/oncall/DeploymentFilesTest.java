package dev.poolsight.system.oncall;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** What can be checked without Docker, Kubernetes or Grafana: that the files fit one another. */
class DeploymentFilesTest {
  @Test
  void everyPanelHasAUnitADescriptionTheChosenDataSourceAndItsOwnPlace() throws Exception {
    assertThat(Shipped.dashboards())
        .extracting(dashboard -> dashboard.path("uid").asText())
        .containsExactly("poolsight-agent", "poolsight-fleet", "poolsight-service");
    for (JsonNode dashboard : Shipped.dashboards()) {
      assertThat(dashboard.at("/templating/list/0/type").asText()).isEqualTo("datasource");
      assertThat(dashboard.at("/templating/list/0/name").asText()).isEqualTo("datasource");
      Set<Integer> cells = new HashSet<>();
      for (JsonNode panel : dashboard.required("panels")) {
        String title = panel.required("title").asText();
        assertThat(panel.path("description").asText()).as(title).isNotBlank();
        assertThat(panel.at("/fieldConfig/defaults/unit").asText()).as(title).isNotBlank();
        assertThat(panel.at("/datasource/uid").asText()).as(title).isEqualTo("${datasource}");
        assertThat(cells(panel.path("gridPos"))).as(title).allMatch(cells::add);
      }
    }
  }

  @Test
  void composeWiresTheSampleThroughToGrafana() throws Exception {
    JsonNode services = Shipped.yaml("deploy/compose.yaml").path("services");
    JsonNode collector = Shipped.yaml("deploy/collector/collector.yaml");
    String broker = collector.requiredAt("/exporters/kafka/brokers/0").asText();
    String topic = collector.requiredAt("/exporters/kafka/metrics/topic").asText();

    assertThat(services.at("/kafka/environment/KAFKA_ADVERTISED_LISTENERS").asText())
        .endsWith("//" + broker);
    assertThat(texts(services.at("/kafka/healthcheck/test"))).containsSequence("--topic", topic);
    assertThat(texts(services.at("/poolsight/command")))
        .containsSequence("--bootstrap-servers", broker)
        .containsSequence("--topics", topic)
        .containsSequence("--bind", "0.0.0.0");
    for (JsonNode config : List.of(collector, Shipped.yaml("deploy/prometheus/prometheus.yml"))) {
      String[] target = config.findValue("targets").get(0).asText().split(":", 2);
      assertThat(services.required(target[0]).toString()).contains(target[1]);
    }
    assertThat(texts(services.at("/grafana/volumes")))
        .contains(
            "../grafana/dashboards:"
                + Shipped.yaml("grafana/provisioning/dashboards/poolsight.yaml")
                    .findValue("path")
                    .asText()
                + ":ro");
    assertThat(Shipped.text("grafana/provisioning/alerting/poolsight.yaml"))
        .contains(
            "datasourceUid: "
                + Shipped.yaml("grafana/provisioning/datasources/poolsight.yaml")
                    .findValue("uid")
                    .asText());
  }

  @Test
  void composeMountsAndBuildsWhatExistsAndPublishesOnLoopbackOnly() throws Exception {
    for (JsonNode service : Shipped.yaml("deploy/compose.yaml").path("services")) {
      for (String volume : texts(service.path("volumes"))) {
        assertThat(Shipped.path("deploy/" + volume.substring(0, volume.indexOf(':')))).exists();
      }
      assertThat(texts(service.path("ports"))).allMatch(port -> port.startsWith("127.0.0.1:"));
      if (service.has("build")) {
        assertThat(stage(service.at("/build/target").asText())).contains("\nUSER 10001:10001\n");
      }
    }
    String mainClass = stage("sample").replaceFirst("(?s).*\"(dev\\.[\\w.]+)\".*", "$1");
    assertThat(Class.forName(mainClass).getMethod("main", String[].class)).isNotNull();
  }

  @Test
  void theManifestsSelectProbeAndScrapeTheSamePods() throws Exception {
    List<JsonNode> agent = Shipped.documents("deploy/kubernetes/agent.yaml");
    JsonNode pod = agent.get(0).requiredAt("/spec/template");
    JsonNode container = pod.requiredAt("/spec/containers/0");
    JsonNode service = agent.get(1);
    JsonNode monitor = Shipped.yaml("deploy/kubernetes/service-monitor.yaml").required("spec");

    assertThat(
            List.of(
                agent.get(0).at("/spec/selector/matchLabels"),
                service.at("/spec/selector"),
                agent.get(2).at("/spec/selector/matchLabels")))
        .containsOnly(pod.requiredAt("/metadata/labels"));
    assertThat(monitor.at("/selector/matchLabels")).isEqualTo(service.at("/metadata/labels"));
    assertThat(monitor.at("/endpoints/0/port")).isEqualTo(service.at("/spec/ports/0/name"));
    assertThat(monitor.findValue("credentials")).isEqualTo(container.findValue("secretKeyRef"));
    assertThat(container.findValues("port"))
        .containsOnly(container.at("/ports/0/name"), service.at("/spec/ports/0/targetPort"));
    assertThat(container.at("/livenessProbe/httpGet/path").asText()).isEqualTo("/healthz");
    assertThat(container.at("/readinessProbe/httpGet/path").asText()).isEqualTo("/readyz");
    assertThat(container.at("/resources/limits/memory").asText()).isNotBlank();
    assertThat(stage("agent")).contains("EXPOSE " + container.at("/ports/0/containerPort"));
  }

  @Test
  void theKustomizationNamesFilesThatExistAndAConfigThatLoads() throws Exception {
    JsonNode kustomization = Shipped.yaml("deploy/kubernetes/kustomization.yaml");
    for (String resource : texts(kustomization.required("resources"))) {
      assertThat(Shipped.documents("deploy/kubernetes/" + resource))
          .allMatch(document -> document.has("apiVersion") && document.has("kind"));
    }
    String config = kustomization.findValue("files").get(0).asText();
    assertThat(ConfigLoader.load(Shipped.path("deploy/kubernetes/" + config)).advice())
        .isEqualTo(Config.defaults().advice());
  }

  @Test
  void theUnitUsesOnlyVariablesThatItsEnvironmentFileHas() throws Exception {
    String environment = Shipped.text("deploy/systemd/poolsight.env");

    assertThat(
            Pattern.compile("\\$\\{?(\\w+)")
                .matcher(Shipped.text("deploy/systemd/poolsight.service"))
                .results()
                .map(variable -> variable.group(1)))
        .isNotEmpty()
        .allMatch(name -> environment.contains(name + "="));
  }

  private static String stage(String name) throws Exception {
    return Pattern.compile("\nFROM ")
        .splitAsStream(Shipped.text("deploy/Dockerfile"))
        .filter(stage -> stage.contains(" AS " + name + "\n"))
        .findFirst()
        .orElseThrow();
  }

  private static List<Integer> cells(JsonNode place) {
    int left = place.path("x").asInt();
    int width = place.path("w").asInt();
    assertThat(left + width).isBetween(1, 24);
    List<Integer> cells = new ArrayList<>();
    for (int i = 0; i < width * place.path("h").asInt(); i++) {
      cells.add(24 * (place.path("y").asInt() + i / width) + left + i % width);
    }
    return cells;
  }

  private static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }
}
