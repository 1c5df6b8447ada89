package dev.poolsight.agent.window;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.analyzer.internal.observe.Measure;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** A point's labels say what it is about, and its resource who reported it. */
class CollectorTest {
  private static final String SCRAPED = "service.name=pods url.scheme=http service.instance.id=";
  private static final String EXPORTER =
      SCRAPED + "k k8s.namespace.name=monitoring k8s.pod.name=exporter k8s.container.name=main";
  private static final String LIMIT = "kube_pod_container_resource_limits";

  private final Rig rig = new Rig();

  private static String attributes(String pairs) {
    return Arrays.stream(pairs.split(" "))
        .map(pair -> "{'key':'" + pair.replace("=", "','value':{'stringValue':'") + "'}}")
        .collect(Collectors.joining(",", "'attributes':[", "]"));
  }

  private void gauge(int seconds, String resource, String name, String labels, double value) {
    String json =
        ("{'resourceMetrics':[{'resource':{%s},'scopeMetrics':[{'metrics':[{'name':'%s','gauge':"
                + "{'dataPoints':[{%s,'timeUnixNano':'%d000000','asDouble':%s}]}}]}]}]}")
            .formatted(attributes(resource), name, attributes(labels), Rig.millis(seconds), value);
    rig.send(json.replace('\'', '"').getBytes(UTF_8));
  }

  private void replica(int seconds) {
    rig.at(seconds, Steady.replica("a").with("namespace=\"shop\",pod=\"p1\"").at(seconds));
  }

  @Test
  void aLimitBelongsToThePodThatThePointNames() {
    for (int t = 0; t <= 30; t += 15) {
      replica(t);
      gauge(t, EXPORTER, LIMIT, "namespace=shop pod=p1 container=app resource=cpu", 0.5);
      gauge(t, EXPORTER, "container_spec_cpu_quota", "namespace=shop pod=p1", 90_000);
    }
    assertThat(rig.last().replica().get(Measure.CORES)).isEqualTo(0.5);
  }

  @Test
  void soItDoesWhenPrometheusHasRenamedItsLabels() {
    for (int t = 0; t <= 30; t += 15) {
      replica(t);
      rig.at(
          t,
          LIMIT
              + "{namespace='monitoring',pod='exporter',container='main',exported_namespace='shop',exported_pod='p1',exported_container='app',resource='cpu'} 0.5\n"
                  .replace('\'', '"'));
    }
    assertThat(rig.last().replica().get(Measure.CORES)).isEqualTo(0.5);
  }

  @Test
  void aGaugeOfCoresIsNotTakenForACounterOfSeconds() {
    replica(0);
    gauge(0, "k8s.pod.name=p1 k8s.container.name=app", "container.cpu.usage", "a=b", 0.4);
    replica(15);
    assertThat(rig.drops).isEmpty();
    assertThat(rig.missing()).isEmpty();
  }

  @Test
  void aScrapeJobNamesOnlyServicesThatHaveNoBetterName() {
    gauge(0, SCRAPED + "a", "tomcat_threads_busy", "app=orders", 1);
    gauge(0, SCRAPED + "b", "tomcat_threads_busy", "app=users", 1);
    gauge(0, SCRAPED + "c", "tomcat_threads_busy", "name=http", 1);
    gauge(0, "service.name=sdk service.instance.id=d", "tomcat_threads_busy", "app=other", 1);
    assertThat(rig.windows).containsOnlyKeys("orders", "users", "pods", "sdk");
  }
}
