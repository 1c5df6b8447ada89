package dev.poolsight.agent.window;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** A process that has served 100 requests a second since it started, 30 ms on a connection each. */
record Steady(String labels, double startSeconds) {
  static Steady replica(String instance) {
    return new Steady("application=\"orders\",instance=\"" + instance + "\"", -1000.123);
  }

  static Steady unlabelled(double startSeconds) {
    return new Steady("application=\"orders\"", startSeconds);
  }

  Steady startedAt(double seconds) {
    return new Steady(labels, seconds);
  }

  Steady with(String label) {
    return new Steady(labels + "," + label, startSeconds);
  }

  /** Its scrape, untimed, so many seconds after {@link Rig#T0}. */
  String at(double seconds) {
    double up = seconds - startSeconds;
    return String.format(
            Locale.ROOT,
            """
            hikaricp_connections_active{@,pool="db"} 3
            hikaricp_connections_max{@,pool="db"} 10
            hikaricp_connections_pending{@,pool="db"} 0
            hikaricp_connections_usage_seconds_count{@,pool="db"} %f
            hikaricp_connections_usage_seconds_sum{@,pool="db"} %f
            http_server_requests_seconds_count{@,status="200",uri="/a"} %f
            http_server_requests_seconds_sum{@,status="200",uri="/a"} %f
            http_server_requests_seconds_count{@,status="200",uri="/b"} %f
            http_server_requests_seconds_sum{@,status="200",uri="/b"} %f
            process_cpu_time_ns_total{@} %f
            process_start_time_seconds{@} %f
            process_uptime_seconds{@} %f
            system_cpu_count{@} 2
            tomcat_threads_busy_threads{@,name="http"} 5
            tomcat_threads_config_max_threads{@,name="http"} 200
            """,
            100 * up,
            3 * up,
            60 * up,
            3 * up,
            40 * up,
            2 * up,
            0.2e9 * up,
            Rig.T0 / 1000.0 + startSeconds,
            up)
        .replace("@", labels);
  }

  /** Its scrape less the lines that match. */
  String without(String regex, double seconds) {
    return at(seconds)
        .lines()
        .filter(line -> !line.matches(".*(" + regex + ").*"))
        .collect(Collectors.joining("\n", "", "\n"));
  }

  /** Every interval tells the whole truth. */
  static void assertRight(List<Interval> intervals) {
    assertThat(intervals).isNotEmpty();
    for (Interval interval : intervals) {
      assertThat(interval.replica().has(Measure.REQUESTS)).as("%s", interval).isTrue();
      assertThat(interval.pool("db").has(Measure.COMPLETIONS)).as("%s", interval).isTrue();
    }
    assertNotWrong(intervals);
  }

  /** What is known is true. */
  static void assertNotWrong(List<Interval> intervals) {
    for (Interval interval : intervals) {
      assertRate(interval, interval.replica(), Measure.REQUESTS, 100);
      assertRate(interval, interval.replica(), Measure.REQUEST_SECONDS, 5);
      assertRate(interval, interval.replica(), Measure.CPU_SECONDS, 0.2);
      assertRate(interval, interval.pool("db"), Measure.COMPLETIONS, 100);
      assertRate(interval, interval.pool("db"), Measure.HOLD_SECONDS, 3);
      assertThat(interval.pool("db").getOr(Measure.SIZE, 10)).isEqualTo(10);
    }
  }

  private static void assertRate(
      Interval interval, Readings readings, Measure measure, double rate) {
    if (readings.has(measure)) {
      assertThat(readings.get(measure) / interval.seconds())
          .as("%s in %s", measure, interval)
          .isCloseTo(rate, within(rate * 0.02));
    }
  }
}
