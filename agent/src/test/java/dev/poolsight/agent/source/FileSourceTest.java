package dev.poolsight.agent.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.decode.Collected;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.testkit.Prerequisites;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileSourceTest {
  private static final long START = 1_700_000_000L;

  @TempDir Path dir;
  private final Reading reading = new Reading();

  private String file(String name, String text) throws IOException {
    Files.createDirectories(dir.resolve(name).getParent());
    return Files.writeString(dir.resolve(name), text).toString();
  }

  /** Completes ten things a second. */
  private static String dump(long startSeconds, int uptimeSeconds) {
    return """
    # TYPE done_total counter
    done_total %d
    process_start_time_seconds %d
    process_uptime_seconds %d
    size 200
    """
        .formatted(10 * uptimeSeconds, startSeconds, uptimeSeconds);
  }

  private static List<String> timeline(Collected got) {
    List<Sample> done = got.named("done_total");
    return done.stream()
        .map(s -> (int) s.value() + "@" + (s.timeMillis() - done.get(0).timeMillis()) / 1000)
        .toList();
  }

  @Test
  void dumpsInAnyOrderAreOrderedAndSpacedByUptime() throws IOException {
    Collected got =
        reading.read(
            file("orders-c.txt", dump(START, 190)),
            file("orders-a.txt", dump(START, 100)),
            file("orders-b.txt", dump(START, 130)));
    assertThat(timeline(got)).containsExactly("1000@0", "1300@30", "1900@90");
    assertThat(got.samples.get(0).timeMillis()).isEqualTo((START + 100) * 1000);
    assertThat(got.sources).containsOnly("orders");
    assertThat(got.samples).extracting(Sample::name).containsOnly("done_total", "size");
  }

  @Test
  void joinedDumpsAreSplitWithOrWithoutCommentsAndStartTimes() throws IOException {
    String joined = dump(START, 130) + dump(START, 100) + dump(START, 190);
    for (String remove : List.of("nothing", "# .*\n", "process_start.*\n")) {
      assertThat(timeline(new Reading().read(file("all", joined.replaceAll(remove, "")))))
          .containsExactly("1000@0", "1300@30", "1900@90");
    }
  }

  @Test
  void servicesInOneFileEachKeepTheirOwnClock() throws IOException {
    StringBuilder text = new StringBuilder();
    for (int uptime : new int[] {100, 160}) {
      text.append(dump(START, uptime).replaceAll("(?m)^(\\w+) ", "$1{app=\"a\"} "));
      text.append(dump(START + 7, uptime + 1).replaceAll("(?m)^(\\w+) ", "$1{app=\"b\"} "));
    }
    assertThat(timeline(reading.read(file("all", text.toString().replaceAll("# .*\n", "")))))
        .containsExactly("1000@0", "1010@8", "1600@60", "1610@68");
  }

  @Test
  void replicasStayApartButARestartKeepsItsName() throws IOException {
    Collected replicas =
        reading.read(file("a/m.txt", dump(START, 100)), file("b/m.txt", dump(START + 1, 100)));
    assertThat(replicas.sources).containsOnly("m", "m-2");
    Collected restart = new Reading().read(file("m.txt", dump(START, 100) + dump(START + 120, 30)));
    assertThat(restart.sources).containsOnly("m");
    assertThat(timeline(restart)).containsExactly("1000@0", "300@50");
  }

  @Test
  void timedFilesOfOneProcessShareAName() throws IOException {
    Collected got =
        reading.read(
            file("a.prom", dump(START, 100).replaceAll("(?m)(\\d)$", "$1 1800000000000")),
            file("b.prom", dump(START, 160).replaceAll("(?m)(\\d)$", "$1 1800000060000")),
            file("c.prom", dump(START + 9, 160).replaceAll("(?m)(\\d)$", "$1 1800000060000")));
    assertThat(got.sources).containsExactly("a", "a", "a", "a", "c", "c");
  }

  @Test
  void withoutUptimeNoSpacingIsInvented() throws IOException {
    String later = file("a", "done_total 900\nsize 5\n");
    String earlier = file("b", "done_total 300\nsize 5\n");
    Collected got = reading.read(later, earlier);
    assertThat(timeline(got)).containsExactly("900@0");
    assertThat(got.causes).containsExactly("no_time");
    assertThat(reading.progress.toString()).contains("--interval");
    assertThat(timeline(new Reading().read("--interval", "1m30s", later, earlier)))
        .containsExactly("300@0", "900@90");
  }

  @Test
  void aGoProcessWhoseStartTimeSlipsIsStillOneProcess() throws IOException {
    String go = "done_total %d\nprocess_start_time_seconds %s\n";
    String a = file("a", go.formatted(5, "1700000001.37"));
    String b = file("b", go.formatted(9, "1700000000.37"));
    assertThat(timeline(reading.read("--interval", "1m", a, b))).containsExactly("5@0", "9@60");
    assertThat(reading.sink.sources).containsOnly("a");
  }

  @Test
  void withoutUptimeTheDateHeaderSpacesDumps() throws IOException {
    String saved = "HTTP/1.1 200 OK\r\nDate: Fri, 15 Jan 2027 08:0%d:00 GMT\r\n\r\ndone_total %d\n";
    Collected got = reading.read(file("all", saved.formatted(0, 5) + saved.formatted(2, 9)));
    assertThat(timeline(got)).containsExactly("5@0", "9@120");
    assertThat(got.samples.get(0).timeMillis()).isEqualTo(1_800_000_000_000L);
  }

  @Test
  void aTimedFileCutAnywhereInItsLastLineGivesNoWrongValue() throws IOException {
    String whole = "done_total 12340 1800000000000\ndone_total 12345 1800000005000";
    for (int length = whole.indexOf('\n') + 1; length <= whole.length(); length++) {
      assertThat(timeline(new Reading().read(file("cut", whole.substring(0, length)))))
          .isIn(List.of("12340@0"), List.of("12340@0", "12345@5"));
    }
  }

  @Test
  void aLaterDumpCutAnywhereGivesNoWrongValue() throws IOException {
    String first = file("first", dump(START, 100));
    String second = dump(START, 160);
    for (int length = 0; length < second.length(); length++) {
      Collected got = new Reading().read(first, file("second", second.substring(0, length)));
      assertThat(timeline(got))
          .as(second.substring(0, length))
          .isIn(List.of("1000@0"), List.of("1000@0", "1600@60"));
      assertThat(got.named("size")).extracting(Sample::value).containsOnly(200.0);
    }
  }

  @Test
  void aMerelyMissingLineEndLosesNothing() throws IOException {
    Collected got =
        reading.read(file("a", dump(START, 100).strip()), file("b", dump(START, 160).strip()));
    assertThat(got.named("size")).hasSize(2);
    assertThat(got.causes).isEmpty();
  }

  @Test
  void standardInputMayBeGzipped() {
    InputStream real = System.in;
    System.setIn(new ByteArrayInputStream(Collected.gzip("size 5\n".getBytes(UTF_8))));
    try {
      assertThat(reading.read("-").only("size").timeMillis()).isEqualTo(Reading.START_MILLIS);
      assertThat(reading.sink.sources).containsExactly("stdin");
    } finally {
      System.setIn(real);
    }
  }

  @Test
  void aUselessFileIsAnErrorAloneAndANoteAmongOthers() throws IOException {
    String useless = file("saved.txt", "HTTP/1.1 401 Unauthorized\r\n\r\nWho are you?\n");
    assertThatThrownBy(() -> new Reading().read(useless))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("saved.txt", "401");
    assertThat(reading.read(useless, file("good", "size 5\n")).samples).hasSize(1);
    assertThat(reading.progress.toString()).contains("saved.txt", "Going on");
    assertThatThrownBy(() -> reading.read("localhost:8080/metrics"))
        .hasMessageContaining("http://");
    assertThatThrownBy(() -> reading.read("me:s3cret@localhost:8080/metrics?key=s3cret"))
        .hasMessage("There is no such file as localhost:8080/metrics. Put http:// before a URL.");
    assertThatThrownBy(() -> reading.read(dir.toString())).hasMessageContaining("directory");
  }

  @Test
  void aLongFileArrivesWholeAndInOrder() throws IOException {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 50_000; i++) {
      text.append("size ").append(i).append(" 1800000000000\n");
    }
    assertThat(
            reading.read(file("long", text.toString())).samples.stream()
                .mapToInt(s -> (int) s.value())
                .toArray())
        .isEqualTo(IntStream.range(0, 50_000).toArray());
  }

  @Test
  void theOnapPairIsOneProcessSpacedByItsUptime() {
    String stem = Prerequisites.shared("samples/prometheus-text") + "/onap-pap-2023-";
    Collected got = reading.read(stem + "after.txt", stem + "before.txt");
    List<Sample> count = got.named("hikaricp_connections_usage_seconds_count");
    List<Sample> sum = got.named("hikaricp_connections_usage_seconds_sum");
    assertThat(got.sources).containsOnly("onap-pap-2023");
    assertThat(count.get(1).timeMillis() - count.get(0).timeMillis()).isEqualTo(379_437_668);
    assertThat(count.get(1).value() - count.get(0).value()).isEqualTo(321_094);
    assertThat((sum.get(1).value() - sum.get(0).value()) / 321_094).isCloseTo(0.1408, within(5e-5));
  }
}
