package dev.poolsight.agent.window;

import static dev.poolsight.analyzer.internal.observe.Measure.CORES;
import static dev.poolsight.analyzer.internal.observe.Measure.CPU_PERIODS;
import static dev.poolsight.analyzer.internal.observe.Measure.THROTTLED_PERIODS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.observe.Readings;
import org.junit.jupiter.api.Test;

class ContainersTest {
  private final Rig rig = new Rig();

  private static String cadvisor(String namespace, String pod, String container, int quota, int t) {
    return """
        container_spec_cpu_quota{@} %d
        container_spec_cpu_period{@} 100000
        container_cpu_cfs_periods_total{@} %d
        container_cpu_cfs_throttled_periods_total{@} %d
        container_cpu_usage_seconds_total{@,cpu="total"} %d
        """
        .formatted(quota, 10 * (t + 100), 4 * (t + 100), t + 100)
        .replace(
            "@",
            "job=\"kubelet\",instance=\"node:10250\",namespace=\"%s\",pod=\"%s\",container=\"%s\""
                .formatted(namespace, pod, container));
  }

  private static Steady pod(String name) {
    return Steady.replica(name + ":8080").with("namespace=\"prod\",pod=\"" + name + "\"");
  }

  private Readings newest(int replica) {
    var intervals = rig.seen().replicas().get(replica).intervals();
    return intervals.get(intervals.size() - 1).replica();
  }

  @Test
  void eachReplicaGetsItsOwnContainersQuotaAndThrottling() {
    for (int t = 0; t <= 120; t += 15) {
      rig.at(t - 11, cadvisor("prod", "p1", "app", 50_000, t - 11));
      rig.at(t - 11, cadvisor("prod", "p1", "istio-proxy", 10_000, t - 11));
      rig.at(t - 11, cadvisor("prod", "p1", "", 60_000, t - 11));
      rig.at(t - 6, cadvisor("prod", "p2", "app", 150_000, t - 6));
      rig.at(t - 6, cadvisor("test", "p3", "app", 20_000, t - 6));
      rig.at(t, pod("p1").at(t)).at(t, pod("p2").at(t)).at(t, pod("p3").at(t));
    }
    assertThat(rig.windows).containsOnlyKeys("prod/orders");
    assertThat(newest(0).get(CORES)).isEqualTo(0.5);
    assertThat(newest(0).get(CPU_PERIODS)).isCloseTo(150, within(1e-9));
    assertThat(newest(0).get(THROTTLED_PERIODS)).isCloseTo(60, within(1e-9));
    assertThat(newest(1).get(CORES)).isEqualTo(1.5);
    assertThat(newest(2).get(CORES)).as("another namespace's pod is not its own").isEqualTo(2);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void containersThatAreReadFirstWaitForTheirReplica() {
    for (int t = 0; t <= 120; t += 15) {
      rig.at(t, cadvisor("prod", "p1", "app", 50_000, t));
    }
    assertThat(rig.windows).isEmpty();
    for (int t = 0; t <= 120; t += 15) {
      rig.at(t, pod("p1").at(t));
    }
    assertThat(rig.intervals()).hasSize(8).allMatch(i -> i.replica().has(THROTTLED_PERIODS));
  }

  @Test
  void aReplicaMayExportItsOwnQuota() {
    Steady app = Steady.replica("a");
    String quota = "container_spec_cpu_quota{@} 25000\ncontainer_spec_cpu_period{@} 100000\n";
    rig.at(0, app.at(0)).at(15, app.at(15) + quota.replace("@", app.labels()));
    assertThat(newest(0).get(CORES)).isEqualTo(0.25);
  }

  @Test
  void ofSeveralContainersNoneIsGuessed() {
    for (int t = 0; t <= 30; t += 15) {
      rig.at(t, cadvisor("prod", "p1", "one", 50_000, t) + cadvisor("prod", "p1", "two", 9_000, t));
      rig.at(t, cadvisor("prod", "p2", "one", 50_000, t) + cadvisor("prod", "p2", "two", 9_000, t));
      rig.at(t, pod("p1").at(t)).at(t, pod("p2").with("container=\"two\"").at(t));
    }
    assertThat(newest(0).get(CORES)).isEqualTo(2);
    assertThat(newest(1).get(CORES)).isEqualTo(0.09);
    assertThat(rig.missing()).containsExactly("which of the pod's containers it runs in");
  }
}
