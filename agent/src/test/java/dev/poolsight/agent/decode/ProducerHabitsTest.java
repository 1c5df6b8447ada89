package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.github.luben.zstd.Zstd;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.xerial.snappy.Snappy;

class ProducerHabitsTest {
  @Test
  void micrometersInfluxLinesAreDeltasInMilliseconds() {
    Collected got =
        Collected.record(
            """
            hold,pool=p,metric_type=histogram sum=79.5,count=3,upper=40 1800000000704
            done,metric_type=counter value=4 1800000000704
            busy,metric_type=gauge value=2 1800000000704
            open,metric_type=long_task_timer active_tasks=6,duration=208.5 1800000000704
            """);
    assertThat(got.samples)
        .extracting(Sample::name, Sample::value, Sample::delta, Sample::unit)
        .containsExactly(
            tuple("hold_sum", 79.5, true, "ms"),
            tuple("hold_count", 3.0, true, "ms"),
            tuple("hold_upper", 40.0, false, "ms"),
            tuple("done", 4.0, true, ""),
            tuple("busy", 2.0, false, ""),
            tuple("open_active_tasks", 6.0, false, ""),
            tuple("open_duration", 208.5, false, "ms"));
    assertThat(got.only("hold_sum").labels()).isEqualTo(Map.of("pool", "p"));
    assertThat(got.samples).extracting(Sample::timeMillis).containsOnly(1_800_000_000_704L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          m value=1 1800000000 | 1800000000000
          m value=1 1800000000123 | 1800000000123
          m value=1 1800000000123456 | 1800000000123
          m value=1 1800000000123456789 | 1800000000123
          m value=1 | 1700000000777
          m 1 | 1700000000777
          m 1 5000 | 5000
          m 1 1800000000123 | 1800000000123
          m 1 1800000000.123 | 1800000000123
          m 1 1800000000 | 1800000000000
          {"name":"m","fields":{"value":1},"timestamp":1800000000123} | 1800000000123
          {"name":"m","fields":{"value":1},"timestamp":"2027-01-15T09:00:00.5+01:00"} | 1800000000500
          {"name":"m","fields":{"value":1,},"timestamp":"2027-01-15 09:00:00+0100"} | 1800000000000
          """)
  void timesAreReadInTheUnitThatTheyWereSentIn(String record, long timeMillis) {
    assertThat(Collected.record(record).only("m").timeMillis()).isEqualTo(timeMillis);
  }

  @Test
  void prometheusTextInAllItsSpellings() {
    String text =
        """

        old{pool="x",} 2.147483647E9
          spaced { a = "1" , b="" }\t-1e-3 \r
        {"new.name","a.b"="c"} 3
        {"bare.name"} +Inf
        rule:sum{} 5\
        """;
    assertThat(Collected.record(text).lines())
        .containsExactly(
            "old{pool=x} 2.147483647E9",
            "spaced{a=1} -0.001",
            "new_name{a_b=c} 3.0",
            "bare_name{} Infinity",
            "rule:sum{} 5.0");
  }

  @Test
  void influxStringsAndBooleansAreSteppedOver() {
    assertThat(Collected.record("m,t=a note=\"x, y=\\\"1\\\" z\",up=true,n=3u 1800000000").lines())
        .containsExactly("m_n{t=a} 3.0");
  }

  @Test
  void namesThatARelayChangedAreFoundAsTheSinkKnowsThem() {
    String records =
        """
        openmetric,unit=x done=4
        {"name":"busy","namespace":"prod","kind":"absolute","gauge":{"value":null}}
        """;
    Collected got = new Collected(List.of("done_total", "busy")::contains);
    assertThat(got.decode(records.getBytes(UTF_8)).lines())
        .containsExactly("done_total{unit=x} 4.0", "busy{} NaN");
  }

  @Test
  void vectorsNativeCodecAndItsInfiniteBucket() {
    String event =
        """
        {"metric":{"name":"h","kind":"absolute","aggregated_histogram":{"count":5,"sum":9,
        "buckets":[{"upper_limit":1,"count":2},{"upper_limit":"inf","count":3}]}}}
        """;
    assertThat(Collected.record(event).lines())
        .containsExactly(
            "h_count{} 5.0", "h_sum{} 9.0", "h_bucket{le=1.0} 2.0", "h_bucket{le=+Inf} 5.0");
  }

  @Test
  void metricbeatInItsThreeLayouts() {
    String event =
        "{\"@timestamp\":\"2027-01-15T08:00:00.123Z\",\"service\":{\"address\":\"h:1\"},"
            + "\"prometheus\":%s}";
    Collected plain =
        Collected.record(
            event.formatted(
                "{\"labels\":{\"job\":\"j\",\"instance\":\"i\"},\"metrics\":{\"a\":3}}"));
    assertThat(plain.lines()).containsExactly("a{instance=i, job=j} 3.0");
    assertThat(plain.only("a").timeMillis()).isEqualTo(1_800_000_000_123L);

    Collected typed =
        Collected.record(
            event.formatted(
                """
                {"labels":{"job":"prometheus"},"a":{"value":1},"b_total":{"counter":7,"rate":2},
                "h":{"histogram":{"values":[1],"counts":[2]}}}
                """));
    assertThat(typed.lines()).containsExactly("a{instance=h:1} 1.0", "b_total{instance=h:1} 7.0");
    assertThat(typed.details).singleElement().asString().contains("use_types: false");

    assertThat(
            Collected.record(event.formatted("{\"ns\":{\"label\":{\"p\":\"x\"},\"a\":2}}")).lines())
        .containsExactly("a{instance=h:1, p=x} 2.0");
  }

  @ParameterizedTest
  @EnumSource(names = {"REMOTE_WRITE_1", "REMOTE_WRITE_2"})
  void remoteWriteInSnappyZstdOrNeither(Wire wire) throws IOException {
    byte[] snappy = wire.encode(Exposition.parse("a{p=\"x\"} 0 1800000000123\n")).get(0);
    byte[] plain = Snappy.uncompress(snappy);
    for (byte[] record : List.of(snappy, plain, Zstd.compress(plain))) {
      assertThat(Collected.record(record).format).isEqualTo(Format.REMOTE_WRITE);
      assertThat(Collected.record(record).lines()).containsExactly("a{p=x} 0.0");
      assertThat(Collected.file(record).only("a").timeMillis()).isEqualTo(1_800_000_000_123L);
    }
  }

  @Test
  void remoteWritesStaleMarkerIsNoSampleButAnotherNaNIs() {
    String name = "0a0d0a085f5f6e616d655f5f120161";
    String stale = "120b09020000000000f07f1001";
    String nan = "120b09010000000000f87f1002";
    String nativeHistogram = "220d08031900000000000018407803";
    byte[] request = HexFormat.of().parseHex("0a38" + name + stale + nan + nativeHistogram);
    assertThat(Collected.record(request).lines())
        .containsExactly("a{} NaN", "a_count{} 3.0", "a_sum{} 6.0");
  }
}
