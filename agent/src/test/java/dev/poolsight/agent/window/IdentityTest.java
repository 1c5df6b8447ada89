package dev.poolsight.agent.window;

import static dev.poolsight.analyzer.internal.observe.Measure.REQUESTS;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IdentityTest {
  private static final String NO_LABEL = "a label that tells its processes apart";

  private final Rig rig = new Rig();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          application="orders",job="pods",instance="h:1"           | orders         | h:1
          job="pods",app="orders",pod="orders-1",namespace="prod"  | prod/orders    | orders-1
          job="orders",namespace="prod",cluster="eu",instance="h"  | eu/prod/orders | h
          job="shop/orders",service_namespace="shop",instance="h"  | shop/orders    | h
          job="gw",exported_job="orders",instance="gw",exported_instance="i" | orders | i
          service_name="unknown_service:java",job="orders",host="h" | orders        | h
          url="http://me:secret@h/metrics",host="collector"        | topic | http://h/metrics
          endpoint="web",other="x"                                 | topic          | topic
          """)
  void labelsNameTheServiceAndTheReplica(String labels, String service, String replica) {
    rig.at(0, new Steady(labels, -100).at(0));
    assertThat(rig.windows).containsOnlyKeys(service);
    assertThat(rig.replicas()).containsExactly(replica);
  }

  @Test
  void theConfigChoosesOtherLabels() {
    Rig own =
        new Rig(
            "identity: {service_labels: team.app, replica_labels: [slot], namespace_labels: []}");
    own.at(0, Steady.replica("a").with("team_app=\"pay\",slot=\"7\",namespace=\"x\"").at(0));
    assertThat(own.windows).containsOnlyKeys("pay");
    assertThat(own.replicas()).containsExactly("7");
  }

  @ParameterizedTest
  @CsvSource({
    "prometheus_replica,0",
    "prometheus_replica,0.1",
    "replica,7",
    "job,0.1",
    "job,7",
    "anything,7"
  })
  void aPairOfScrapersCountsOnce(String label, double offset) {
    for (int t = 0; t <= 150; t += 15) {
      rig.at(t, Steady.replica("a").with(label + "=\"0\"").at(t));
      rig.at(t + offset, Steady.replica("a").with(label + "=\"1\"").at(t + offset));
    }
    assertThat(rig.replicas()).containsExactly("a");
    Steady.assertRight(rig.intervals());
  }

  @Test
  void theSecondScraperTakesOverWithNothingLost() {
    for (int t = 0; t <= 240; t += 15) {
      if (t < 100) {
        rig.at(t, Steady.replica("a").with("prometheus_replica=\"0\"").at(t));
      }
      rig.at(t + 7, Steady.replica("a").with("prometheus_replica=\"1\"").at(t + 7));
    }
    assertThat(rig.intervals().stream().mapToDouble(i -> i.seconds()).sum()).isEqualTo(247);
    Steady.assertRight(rig.intervals());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 7})
  void unlabelledProcessesAreToldApartByTheirStartTimes(double offset) {
    for (int t = 0; t <= 150; t += 15) {
      rig.at(t, Steady.unlabelled(-1000.123).at(t));
      rig.at(t + offset, Steady.unlabelled(-400.456).at(t + offset));
    }
    assertThat(rig.replicas()).hasSize(2);
    assertThat(rig.intervals()).hasSize(20);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void evenWhenTheirScrapesShareARecord() {
    for (int t = 0; t <= 150; t += 15) {
      rig.at(t, Steady.unlabelled(-1000.123).at(t) + Steady.unlabelled(-400.456).at(t));
    }
    assertThat(rig.intervals()).hasSize(20);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void evenWhenTheyExportDeltasWhoseGaugesAreStampedLater() {
    for (int t = 15; t <= 150; t += 15) {
      for (long startMillis : new long[] {Rig.T0 - 1_000_123, Rig.T0 - 400_456}) {
        String step =
            "\"startTimeUnixNano\":%d000000,\"timeUnixNano\":%d000000"
                .formatted(Rig.millis(t - 15), Rig.millis(t));
        rig.at(
            0,
            """
            {"resourceMetrics":[{"scopeMetrics":[{"metrics":[
            {"name":"hikaricp.connections.usage","unit":"s","histogram":{
              "aggregationTemporality":1,"dataPoints":[{"count":1500,"sum":45,%1$s}]}},
            {"name":"http.server.requests","unit":"s","histogram":{
              "aggregationTemporality":1,"dataPoints":[{"count":1500,"sum":75,%1$s}]}},
            {"name":"process.start.time","unit":"ms","gauge":{
              "dataPoints":[{"asInt":%2$d,"timeUnixNano":%3$d000000}]}}]}]}]}
            """
                .formatted(step, startMillis, Rig.millis(t + 4)));
      }
    }
    assertThat(rig.replicas()).hasSize(2);
    assertThat(rig.intervals()).hasSize(20).allMatch(i -> i.replica().get(REQUESTS) == 1500);
  }

  @Test
  void orElseByTheirRecordsKeys() {
    for (int t = 0; t <= 150; t += 15) {
      rig.key("one").at(t, Steady.unlabelled(-1000).without("start_time", t));
      rig.key("two").at(t, Steady.unlabelled(-400).without("start_time", t));
    }
    assertThat(rig.replicas()).containsExactly("one", "two");
    Steady.assertRight(rig.intervals());
  }

  @Test
  void oneProcessUnderChangingKeysIsOneReplica() {
    for (int t = 0; t <= 150; t += 15) {
      rig.key("k" + t).at(t, Steady.unlabelled(-1000.123).at(t));
    }
    assertThat(rig.replicas()).hasSize(1);
    assertThat(rig.intervals()).hasSize(10);
  }

  @ParameterizedTest
  @CsvSource({"0,start_time", "7,start_time", "0,start_time|uptime", "7,start_time|uptime"})
  void processesThatCannotBeToldApartGiveAGapAndNoNumbers(double offset, String absent) {
    for (int t = 0; t <= 150; t += 15) {
      rig.at(t, Steady.unlabelled(-1000).without(absent, t));
      rig.at(t + offset, Steady.unlabelled(-400).without(absent, t + offset));
    }
    assertThat(rig.intervals()).isEmpty();
    assertThat(rig.missing()).containsExactly(NO_LABEL);
    assertThat(rig.window().gaps().get(0).blocking()).isTrue();
    assertThat(rig.window().hasPoolsOrRequests()).isTrue();
  }

  @Test
  void soDoProcessesBehindOneLoadBalancer() {
    for (int i = 0; i <= 20; i++) {
      rig.at(15 * i, Steady.replica("balancer").startedAt(-1000 - 300 * (i % 3)).at(15 * i));
    }
    assertThat(rig.intervals()).isEmpty();
    assertThat(rig.missing()).containsExactly(NO_LABEL);
  }

  @ParameterizedTest
  @CsvSource({"0,-400", "7,-400", "0,-1000.123"})
  void andThoseThatDifferInALabelNobodyNamed(double offset, double start) {
    for (int t = 0; t <= 150; t += 15) {
      rig.at(t, Steady.replica("a").with("dyno=\"1\"").at(t));
      rig.at(t + offset, Steady.replica("a").startedAt(start).with("dyno=\"2\"").at(t + offset));
    }
    assertThat(rig.intervals()).isEmpty();
    assertThat(rig.missing()).containsExactly(NO_LABEL);
  }

  @ParameterizedTest
  @CsvSource({"true,none", "false,none", "true,uptime|start_time", "false,uptime|start_time"})
  void aLabelThatChangesCostsOneInterval(boolean restarts, String absent) {
    Steady before = Steady.replica("a").with("version=\"1\"");
    Steady after = Steady.replica("a").with("version=\"2\"").startedAt(restarts ? 80 : -1000.123);
    for (int t = 0; t <= 150; t += 15) {
      rig.at(t, (t < 80 ? before : after).without(absent, t));
    }
    assertThat(rig.intervals()).hasSize(9);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void aPoolUnderTwoNamesStaysOneThroughAResize() {
    Steady app = Steady.replica("a");
    for (int t = 0; t <= 30; t += 15) {
      String jdbc = "jdbc_connections_max{@} %d\njdbc_connections_active{@} 3\n";
      rig.at(t, app.at(t) + jdbc.formatted(t < 30 ? 10 : 20).replace("@", app.labels()));
    }
    assertThat(rig.pools()).containsExactly("tomcat http", "hikari db");
  }

  @Test
  void aTomcatNamedAfterEachReplicasAddressIsOnePool() {
    for (int t = 0; t <= 30; t += 15) {
      rig.at(t, Steady.replica("a").at(t).replace("\"http\"", "\"http-nio-10.0.0.1-80\""));
      rig.at(t, Steady.replica("b").at(t).replace("\"http\"", "\"http-nio-10.0.0.2-80\""));
    }
    assertThat(rig.pools()).containsExactly("tomcat http-nio-10.0.0.1-80", "hikari db");
    assertThat(rig.intervals()).allMatch(i -> i.pools().containsKey("http-nio-10.0.0.1-80"));
  }

  @Test
  void aLabelExplosionCostsTheRequestTimerButNotThePools() {
    Rig small = new Rig("limits: {series_per_replica: 40}");
    Steady app = Steady.replica("a");
    for (int t = 0; t <= 60; t += 15) {
      StringBuilder junk = new StringBuilder();
      for (int i = 0; i < 100; i++) {
        junk.append(
            "http_server_requests_seconds_count{%s,uri=\"/%d/%d\"} 1\n"
                .formatted(app.labels(), t, i));
      }
      small.at(t, junk + app.at(t));
    }
    assertThat(small.drops).containsOnly("too_many_series");
    assertThat(small.last().replica().has(REQUESTS)).isFalse();
    assertThat(small.pools()).contains("hikari db");
    assertThat(small.missing()).contains("the request timer's totals");
    Steady.assertNotWrong(small.intervals());
  }

  @Test
  void poolsReplicasAndNamesAreBounded() {
    Rig small = new Rig("limits: {pools_per_service: 3, replicas_per_service: 2, name_length: 16}");
    for (String replica : new String[] {"a", "b", "c", "x".repeat(17)}) {
      for (int i = 0; i < 5; i++) {
        small.at(
            0,
            "executor_active_threads{instance=\"%1$s\",name=\"%1$s%2$d\"} 1\n"
                .formatted(replica, i));
      }
    }
    assertThat(small.replicas()).containsExactly("a", "b");
    assertThat(small.pools()).hasSize(3);
    assertThat(small.drops).containsOnly("too_many_pools", "too_many_replicas", "name_too_long");
    assertThat(small.missing()).contains("some of its replicas", "3 of its pools");
  }

  @Test
  void aFullServiceWhoseReplicasAreAllReplacedRecovers() {
    Rig small = new Rig("limits: {replicas_per_service: 2}");
    for (int t = 0; t <= 900; t += 15) {
      for (String replica : t < 150 ? new String[] {"a", "b"} : new String[] {"c", "d"}) {
        small.at(t, Steady.replica(replica).at(t), Rig.millis(t));
      }
    }
    assertThat(small.replicas()).containsExactly("c", "d");
  }
}
