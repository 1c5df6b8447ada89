package dev.poolsight.agent.window;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AnyOrderTest {
  private static final List<Exposition> RECORDING =
      Exposition.read(Prerequisites.projectRoot().resolve("examples/orders.prom.gz"));

  /** A steady process, with one sample in each record. */
  private static List<FactBatch> samples(Wire wire, int scrapes) {
    StringBuilder text = new StringBuilder();
    for (int t = 0; t < 15 * scrapes; t += 15) {
      text.append(Steady.replica("a").at(t).replace("\n", " " + Rig.millis(t) + "\n"));
    }
    return batches(wire, Exposition.parse(text.toString()));
  }

  private static List<FactBatch> batches(Wire wire, List<Exposition> scrapes) {
    Rig rig = new Rig();
    List<FactBatch> batches = new ArrayList<>();
    for (byte[] record : wire.encode(scrapes)) {
      batches.addAll(rig.recognise(record, Rig.T0, Rig.REPLAYED));
    }
    return batches;
  }

  private static final List<FactBatch> PARTS_OF_SCRAPES = batches(Wire.REMOTE_WRITE_1, RECORDING);
  private static final List<FactBatch> SAMPLES = samples(Wire.KAFKA_ADAPTER, 16);
  private static final List<FactBatch> LONG_STREAM = samples(Wire.KAFKA_ADAPTER, 60);

  @Property(tries = 40, seed = "1")
  void orderAndDuplicatesChangeNothing(@ForAll long seed) {
    Rig inOrder = new Rig();
    LONG_STREAM.forEach(inOrder::add);
    List<FactBatch> shuffled = new ArrayList<>(LONG_STREAM);
    shuffled.addAll(LONG_STREAM.subList(700, 850));
    Collections.shuffle(shuffled, new Random(seed));
    Rig rig = new Rig();
    shuffled.forEach(rig::add);
    assertThat(rig.seen()).isEqualTo(inOrder.seen());
    Steady.assertRight(rig.intervals());
  }

  @Property(tries = 60, seed = "2")
  void whileSamplesTrickleThroughPartitionsNoIntervalIsWrong(@ForAll long seed) {
    Random random = new Random(seed);
    List<List<FactBatch>> partitions =
        List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    SAMPLES.forEach(sample -> partitions.get(random.nextInt(3)).add(sample));
    Rig rig = new Rig();
    while (partitions.stream().anyMatch(partition -> !partition.isEmpty())) {
      List<FactBatch> partition = partitions.get(random.nextInt(3));
      for (int fetch = random.nextInt(20); fetch > 0 && !partition.isEmpty(); fetch--) {
        rig.add(partition.remove(0));
        if (!rig.seen().lifetime()) {
          assertPoolIsNotWrong(rig.intervals());
        }
      }
    }
    assertThat(rig.intervals()).hasSize(15);
    Steady.assertRight(rig.intervals());
  }

  /** A series of which nothing has come yet cannot be missed, so sums are only never too high. */
  private static void assertPoolIsNotWrong(List<Interval> intervals) {
    for (Interval interval : intervals) {
      double expected = 100 * interval.seconds();
      assertThat(interval.pool("db").getOr(Measure.COMPLETIONS, expected))
          .isCloseTo(expected, withinPercentage(1));
      assertThat(interval.replica().getOr(Measure.REQUESTS, 0)).isLessThan(expected * 1.01);
    }
  }

  @Property(tries = 100, seed = "3")
  void lostSamplesNeverMakeAnIntervalWrong(@ForAll long seed) {
    Random random = new Random(seed);
    Rig rig = new Rig();
    SAMPLES.stream().filter(sample -> random.nextDouble() > 0.05).forEach(rig::add);
    assertThat(rig.intervals()).hasSizeGreaterThan(3);
    Steady.assertNotWrong(rig.intervals());
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "PROMETHEUS_TEXT")
  void everyProducerGivesTheSameRatesHoweverItsRecordsAreShuffled(Wire wire) {
    Rig plain = new Rig();
    Wire.PROMETHEUS_TEXT.encode(RECORDING).forEach(plain::send);
    List<byte[]> records = new ArrayList<>(wire.encode(RECORDING));
    records.addAll(List.copyOf(records.subList(0, records.size() / 5)));
    Collections.shuffle(records, new Random(4));
    Rig rig = new Rig();
    records.forEach(rig::send);
    assertThat(rig.pools()).isEqualTo(plain.pools());
    assertThat(rig.replicas()).hasSize(1);
    assertThat(rig.window().gaps()).isEmpty();
    assertThat(rig.drops).isEmpty();
    // Deltas without a start time cannot use their first step.
    List<Interval> actual = newest(rig, 28);
    List<Interval> expected = newest(plain, 28);
    for (Measure measure : Measure.values()) {
      assertSame(measure, actual, expected, interval -> interval.replica().getOr(measure, 0));
      for (String pool : expected.get(0).pools().keySet()) {
        assertSame(measure, actual, expected, interval -> interval.pool(pool).getOr(measure, 0));
      }
    }
    assertSame(Measure.UPTIME_SECONDS, actual, expected, Interval::seconds);
  }

  @Property(tries = 20, seed = "7")
  void anUnlabelledProcessWhoseScrapesSpanSeveralRecordsStaysOneReplica(@ForAll long seed) {
    List<FactBatch> shuffled = new ArrayList<>(PARTS_OF_SCRAPES);
    Collections.shuffle(shuffled, new Random(seed));
    Rig rig = new Rig();
    shuffled.forEach(rig::add);
    assertThat(rig.replicas()).hasSize(1);
    assertThat(rig.intervals()).hasSize(RECORDING.size() - 1);
  }

  private static List<Interval> newest(Rig rig, int count) {
    List<Interval> all = rig.intervals();
    return all.subList(all.size() - count, all.size());
  }

  private static void assertSame(
      Measure what, List<Interval> actual, List<Interval> expected, ToDoubleFunction<Interval> of) {
    assertThat(actual.stream().mapToDouble(of).sum())
        .as("%s", what)
        .isCloseTo(expected.stream().mapToDouble(of).sum(), withinPercentage(0.5));
  }

  @Test
  void aFileOrderedBySeriesGivesTheSameWindow() {
    List<String> lines = new ArrayList<>();
    for (int t = 0; t <= 900; t += 15) {
      for (String replica : List.of("a", "b")) {
        lines.addAll(
            Steady.replica(replica)
                .at(t)
                .replace("\n", " " + Rig.millis(t) + "\n")
                .lines()
                .toList());
      }
    }
    Rig byTime = new Rig().send((String.join("\n", lines) + "\n").getBytes(UTF_8));
    lines.sort(Comparator.comparing(line -> line.substring(0, line.indexOf(' '))));
    Rig bySeries = new Rig().send((String.join("\n", lines) + "\n").getBytes(UTF_8));
    assertThat(bySeries.seen()).isEqualTo(byTime.seen());
    assertThat(bySeries.intervals()).hasSize(40);
  }
}
