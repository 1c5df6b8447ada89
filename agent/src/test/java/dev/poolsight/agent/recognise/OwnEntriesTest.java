package dev.poolsight.agent.recognise;

import static dev.poolsight.analyzer.internal.observe.Measure.BUSY;
import static dev.poolsight.analyzer.internal.observe.Measure.FAILURES;
import static dev.poolsight.analyzer.internal.observe.Measure.HOLD_SECONDS;
import static dev.poolsight.analyzer.internal.observe.Measure.PROBES;
import static dev.poolsight.analyzer.internal.observe.Measure.REQUESTS;
import static dev.poolsight.analyzer.internal.observe.Measure.SIZE;
import static dev.poolsight.analyzer.internal.observe.Measure.WAITING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.window.Rig;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OwnEntriesTest {
  @Test
  void theManualsExampleWorks() throws IOException {
    String manual = Files.readString(Prerequisites.projectRoot().resolve("docs/pools.md"));
    String section = manual.substring(manual.indexOf("## Adding a pool"));
    String[] blocks = section.split("```\\w*\\R", -1);
    Rig rig = new Rig(blocks[3]).at(0, blocks[1]);
    Readings mail = rig.last().pool("mail");
    assertThat(rig.pools()).containsExactly("jobs mail");
    assertThat(mail.get(SIZE)).isEqualTo(8);
    assertThat(mail.get(BUSY)).isEqualTo(6);
    assertThat(mail.get(WAITING)).isEqualTo(41);
    assertThat(mail.get(HOLD_SECONDS)).isEqualTo(96);
  }

  @Test
  void anEntryWithABuiltInKindReplacesIt() {
    Rig rig =
        new Rig(
            "catalogue: [{kind: hikari, role: borrowed, gauges: {size: my.max},"
                + " counters: {hold_seconds: my_busy_milliseconds_total}}]");
    rig.at(0, "my_max 3\nmy_busy_milliseconds_total 500\nhikaricp_connections_max{pool=\"p\"} 9\n");
    assertThat(rig.pools()).containsExactly("hikari hikari");
    assertThat(rig.last().pool("hikari").get(HOLD_SECONDS)).isEqualTo(0.5);
  }

  @Test
  void aRequestTimerAndProbePathsCanBeAdded() {
    Rig rig =
        new Rig(
            """
            catalogue: [{kind: api, role: process, timers: {request: api_latency in ms}}]
            requests: {probe_paths: /status/}
            """);
    rig.at(
        0,
        """
        api_latency_count{path="/metrics",code="2xx"} 7
        api_latency_count{path="/buy",code="5xx"} 2
        api_latency_count{path="/status/db",code="2xx"} 30
        """);
    assertThat(rig.last().replica().get(REQUESTS)).isEqualTo(7);
    assertThat(rig.last().replica().get(FAILURES)).isEqualTo(2);
    assertThat(rig.last().replica().get(PROBES)).isEqualTo(30);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2 + 3 * busy - 1                          | 13
          (2 + 3) * -(1 - busy) / 5                 | 3
          if(busy >= 4 and not(busy != 4), 7, 9)    | 7
          if(waiting > 0 or busy < 5, 7, 9)         | 7
          if(waiting > 0 and busy > 5, 7, 9)        | 9
          first(waiting + 1, busy / 0, max(busy, 6)) | 6
          min(ceil(busy / 3), floor(2.9)) + known(waiting) | 2
          if(waiting > 0, 7, 9)                     | NaN
          """)
  void formulasTreatTheUnknownAsUnknown(String formula, double size) {
    Rig rig =
        new Rig(
            "catalogue: [{kind: k, gauges: {busy: b, waiting: w}, derive: {size: '%s'}}]"
                .formatted(formula));
    assertThat(Double.valueOf(rig.at(0, "b 4\n").last().pool("k").get(SIZE)))
        .isEqualTo(Double.valueOf(size));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          gauges: {bussy: b}                           | the nearest is busy
          gauges: {completions: b}                     | belongs under counters
          gauges: {busy: 'b{a=1}'}                     | gauges.busy: write each condition
          gauges: {busy: 'b{a=~"("}'}                  | bad regular expression
          gauges: {busy: [b, b]}                       | lists b twice
          counters: {hold_seconds: b in weeks}         | the unit must be
          timers: {held: b}                            | gc, hold, request, wait
          gauges: {busy: b}, derive: {size: bsy + 1}   | the nearest is busy
          gauges: {busy: b}, derive: {size: busy +}    | ends too soon
          gauges: {busy: b}, derive: {size: min(busy)} | no function min of 1
          gauges: {busy: b}, pool_names: '{open'       | in braces
          gauges: {busy: b}, yields_to: nothing        | yields_to
          title: empty                                 | needs gauges
          """)
  void aFaultyEntryGetsOneLineThatNamesIt(String entry, String message) {
    assertThatThrownBy(() -> new Rig("catalogue: [{kind: mine, " + entry + "}]"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("mine")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({"1500, true", "1500.4, false"})
  void anOpenTelemetryPoolIsTruncatedOnlyIfItsHoldsAreWhole(String sum, boolean truncated) {
    Rig rig = new Rig().at(0, "db_client_connections_use_time_sum{pool_name=\"p\"} " + sum + "\n");
    assertThat(rig.onlyPool().holdTruncated()).isEqualTo(truncated);
  }
}
