package dev.poolsight.agent.window;

import static dev.poolsight.analyzer.internal.observe.Measure.CPU_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GapsTest {
  private static final Steady APP = Steady.unlabelled(-1000);

  private static Rig scraped(String config, String absent, String extra) {
    return new Rig(config)
        .at(0, APP.without(absent, 0) + extra.replace("@", APP.labels()).replace("#", "1"))
        .at(15, APP.without(absent, 15) + extra.replace("@", APP.labels()).replace("#", "9"));
  }

  @ParameterizedTest
  @CsvSource({
    "tomcat,          ,   server.tomcat.mbeanregistry.enabled=true, false",
    "http_server,     ,   http.server.requests,                     true",
    "cpu_time,        ,   process.cpu.time,                         false",
    "cpu_count,       ,   system.cpu.count,                         false",
    "connections_max, db, hikaricp.connections.max,                 true",
    "usage,           db, hikaricp.connections.usage,               false",
    "usage|active,    db, hikaricp.connections.usage,               true"
  })
  void eachMissingMetricNamesItsSetting(
      String absent, String pool, String setting, boolean blocks) {
    MissingMetric gap = scraped("", absent, "").window().gaps().get(0);
    assertThat(gap.pool()).isEqualTo(pool);
    assertThat(gap.remedy()).contains(setting);
    assertThat(gap.blocking()).isEqualTo(blocks);
  }

  @Test
  void aSizeInTheConfigClosesItsGap() {
    String config = "services: [{name: orders, pools: [{name: hikari, size: 10}]}]";
    assertThat(scraped(config, "connections_max", "").window().gaps()).isEmpty();
  }

  @Test
  void bootsExecutorIsSilentUntilItWorks() {
    String executor =
        """
        executor_pool_core_threads{@,name="applicationTaskExecutor"} 8
        executor_pool_max_threads{@,name="applicationTaskExecutor"} 2.147483647E9
        executor_queue_remaining_tasks{@,name="applicationTaskExecutor"} 2.147483647E9
        executor_active_threads{@,name="applicationTaskExecutor"} 0
        executor_completed_tasks_total{@,name="applicationTaskExecutor"}\s""";
    Rig idle = scraped("", "none", executor + "0\n");
    assertThat(idle.pools()).containsExactly("tomcat http", "hikari db");
    assertThat(idle.window().gaps()).isEmpty();
    assertThat(scraped("", "none", executor + "#\n").window().gaps())
        .singleElement()
        .matches(gap -> gap.remedy().contains("ExecutorServiceMetrics.monitor") && !gap.blocking());
  }

  @Test
  void aTimeWithoutAUnitIsReportedAndNotGuessed() {
    Rig rig = scraped("", "cpu_time", "process_cpu_time_total{@} #\n");
    assertThat(rig.last().replica().has(CPU_SECONDS)).isFalse();
    assertThat(rig.drops).containsOnly("ambiguous_unit");
    assertThat(rig.missing()).contains("the unit of process_cpu_time");
  }

  @Test
  void theCpuShareStandsInForCpuTime() {
    Rig rig = scraped("", "cpu_time", "process_cpu_usage{@} 0.1\n");
    Steady.assertRight(rig.intervals());
    assertThat(rig.last().replica().get(CPU_SECONDS)).isEqualTo(3);
    assertThat(rig.missing()).containsExactly("exact CPU time");
  }

  @Test
  void anExporterIsNoService() {
    assertThat(scraped("", "hikari|http|tomcat", "").window().hasPoolsOrRequests()).isFalse();
    assertThat(scraped("", "hikari|tomcat", "").window().hasPoolsOrRequests()).isTrue();
  }
}
