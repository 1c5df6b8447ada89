package dev.poolsight.agent.window;

import static dev.poolsight.analyzer.internal.observe.Measure.COMPLETIONS;
import static dev.poolsight.analyzer.internal.observe.Measure.CPU_SECONDS;
import static dev.poolsight.analyzer.internal.observe.Measure.HOLD_SECONDS;
import static dev.poolsight.analyzer.internal.observe.Measure.REQUESTS;
import static dev.poolsight.analyzer.internal.observe.Measure.SIZE;
import static dev.poolsight.analyzer.internal.observe.Measure.WAITING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Other projects' real scrapes, and recordings of one real run through several exporters. */
class PublishedSamplesTest {
  private static String sample(String name) throws IOException {
    return Files.readString(Prerequisites.shared("samples/" + name));
  }

  @Test
  void theOnapPairGivesItsMeanHold() throws IOException {
    Rig rig =
        new Rig()
            .at(379_437.7, sample("prometheus-text/onap-pap-2023-after.txt"))
            .at(0, sample("prometheus-text/onap-pap-2023-before.txt"));
    Readings pool = rig.last().pool("HikariPool-1");
    assertThat(rig.pools()).containsExactly("hikari HikariPool-1");
    assertThat(rig.last().seconds()).isCloseTo(379_437.7, within(0.1));
    assertThat(pool.get(COMPLETIONS)).isEqualTo(321_094);
    assertThat(pool.get(HOLD_SECONDS) / pool.get(COMPLETIONS)).isCloseTo(0.1408, within(0.0001));
    assertThat(rig.missing()).contains("the request thread pool");
  }

  @Test
  void theDependencyTrackDumpShowsItsBacklog() throws IOException {
    Rig rig = new Rig().at(0, sample("prometheus-text/dependency-track-hikari-executors.txt"));
    assertThat(rig.seen().lifetime()).isTrue();
    assertThat(rig.pools()).hasSize(6);
    assertThat(rig.last().pool("Alpine-SingleThreadedEventService").get(WAITING))
        .isEqualTo(160_269);
  }

  @ParameterizedTest
  @CsvSource({
    "openmetrics/quarkus-worker-pool-excerpt.txt, vert.x-worker-thread, 200, 5, 0.020086393",
    "influx-line/telegraf-tomcat.lp, http-bio-8080, 200, 15, 0.245",
    "influx-line/telegraf-pgbouncer.lp, pgbouncer, 2, 26, 0"
  })
  void otherPoolsAreRead(String file, String name, int size, int completions, double holdSeconds)
      throws IOException {
    Readings pool = new Rig().at(0, sample(file)).last().pool(name);
    assertThat(pool.get(SIZE)).isEqualTo(size);
    assertThat(pool.get(COMPLETIONS)).isEqualTo(completions);
    assertThat(pool.get(HOLD_SECONDS)).isEqualTo(holdSeconds);
  }

  @ParameterizedTest
  @ValueSource(strings = {"micrometer.otlp.gz", "otel-agent.otlp.gz", "micrometer.influx.gz"})
  void everyExporterOfOneRunAgreesWithItsScrapes(String file) throws IOException {
    Rig scraped = recording("scrapes.prom.gz");
    Rig rig = recording(file);
    assertThat(rig.seen().ownPools()).hasSize(2);
    assertThat(rig.seen().ownPools()).allMatch(pool -> pool.holdTruncated());
    assertThat(rig.window().gaps()).isEmpty();
    assertThat(meanHold(rig)).isCloseTo(meanHold(scraped), withinPercentage(2));
    assertThat(cpuPerRequest(rig)).isCloseTo(cpuPerRequest(scraped), withinPercentage(10));
  }

  private static double meanHold(Rig rig) {
    String pool = rig.seen().pools().get(1).name();
    return total(rig, i -> i.pool(pool), HOLD_SECONDS) / total(rig, i -> i.pool(pool), COMPLETIONS);
  }

  private static double cpuPerRequest(Rig rig) {
    return total(rig, Interval::replica, CPU_SECONDS) / total(rig, Interval::replica, REQUESTS);
  }

  private static double total(Rig rig, Function<Interval, Readings> of, Measure measure) {
    return rig.intervals().stream().mapToDouble(i -> of.apply(i).get(measure)).sum();
  }

  private static Rig recording(String file) throws IOException {
    Rig rig = new Rig();
    try (InputStream in =
        new GZIPInputStream(
            Files.newInputStream(Prerequisites.shared("recordings/connection-bound/" + file)))) {
      byte[] all = in.readAllBytes();
      if (!file.contains("otlp")) {
        return rig.send(all);
      }
      for (ByteBuffer frames = ByteBuffer.wrap(all); frames.hasRemaining(); ) {
        byte[] record = new byte[frames.getInt()];
        frames.get(record);
        rig.send(record);
      }
    }
    return rig;
  }
}
