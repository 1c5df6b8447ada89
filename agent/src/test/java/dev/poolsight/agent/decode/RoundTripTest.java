package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.agent.decode.wire.Numbers;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Exposition.Family;
import dev.poolsight.testkit.wire.Exposition.Line;
import dev.poolsight.testkit.wire.Wire;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;

/** What an independent encoder writes, the decoders read back. */
class RoundTripTest {
  private static final long TIME_MILLIS = 1_800_000_000_000L;
  private static final List<Wire> RESPELLING =
      List.of(
          Wire.OTLP_MICROMETER,
          Wire.OTLP_MICROMETER_DELTA,
          Wire.OTLP_MICROMETER_DELTA_JSON,
          Wire.INFLUX_MICROMETER);

  /** Shared between tries, so that a stale cache entry would show. */
  private final Decoders decoders = new Decoders();

  @Property(seed = "11", tries = 60)
  void everyProducerThatKeepsNamesGivesTheScrapeBack(@ForAll("scrapes") Exposition scrape) {
    List<String> expected =
        scrape.lines().stream().map(l -> describe(l.name(), l.labels(), l.value())).toList();
    for (Wire wire : Wire.values()) {
      if (!RESPELLING.contains(wire)) {
        Collected got = decode(wire, List.of(scrape), new Collected());
        assertThat(got.samples)
            .as("%s", wire)
            .allMatch(sample -> !sample.delta() && sample.timeMillis() == TIME_MILLIS)
            .map(sample -> describe(sample.name(), sample.labels(), sample.value()))
            .containsExactlyInAnyOrderElementsOf(expected);
      }
    }
  }

  @Property(seed = "12", tries = 30)
  void skippingByNameLosesNoWantedSample(
      @ForAll("scrapes") Exposition scrape, @ForAll @IntRange(max = 2) int remainder) {
    List<Exposition> scrapes = List.of(scrape, scrape.shifted(5000));
    for (Wire wire : Wire.values()) {
      Collected some = new Collected(name -> Math.floorMod(name.hashCode(), 3) == remainder);
      assertThat(decode(wire, scrapes, some).samples)
          .as("%s", wire)
          .isEqualTo(
              decode(wire, scrapes, new Collected()).samples.stream()
                  .filter(sample -> some.wants(sample.name()))
                  .toList());
    }
  }

  @Property(seed = "13", tries = 40)
  void micrometersDeltasAddUpToTheIncrease(
      @ForAll("labels") Map<String, String> labels, @ForAll("steps") List<Integer> steps) {
    List<Exposition> scrapes = new ArrayList<>();
    double count = 0;
    for (int step : steps) {
      count += step;
      List<Line> lines =
          List.of(
              new Line("hold_seconds_count", labels, count),
              new Line("hold_seconds_sum", labels, count / 8));
      Family family = new Family("hold_seconds", "summary", "", lines);
      scrapes.add(new Exposition(TIME_MILLIS + 5000L * scrapes.size(), List.of(family)));
    }
    double increase = count - steps.get(0);
    for (Wire wire : RESPELLING.subList(1, 4)) {
      Collected got = decode(wire, scrapes, new Collected());
      assertThat(got.named("hold_sum"))
          .allMatch(s -> s.delta() && s.unit().matches("ms|milliseconds"))
          .allMatch(s -> s.labels().equals(labels));
      assertThat(got.named("hold_count").stream().mapToDouble(Sample::value).sum())
          .isEqualTo(increase);
      assertThat(got.named("hold_sum").stream().mapToDouble(Sample::value).sum())
          .isCloseTo(increase * 125, within(1e-6));
    }
  }

  @Property(seed = "14", tries = 3000)
  void numbersAreReadExactlyAsTheJdkReadsThem(
      @ForAll long digits,
      @ForAll @IntRange(min = -30, max = 30) int scale,
      @ForAll @LongRange(max = 62) long shift) {
    BigDecimal number = BigDecimal.valueOf(digits >> shift, scale);
    for (String text :
        List.of(number.toString(), number.toPlainString(), Double.toString(number.doubleValue()))) {
      assertThat(Numbers.parse(text)).as(text).isEqualTo(Double.parseDouble(text));
    }
  }

  @Property(seed = "15", tries = 1)
  void labelsStayRightWhenTheirCacheOverflows() {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 100_000; i++) {
      text.append("m{id=\"").append(i % 70_000).append("\"} ").append(i % 70_000).append('\n');
    }
    assertThat(Collected.record(text.toString().getBytes(UTF_8)).samples)
        .hasSize(100_000)
        .allMatch(sample -> Double.parseDouble(sample.labels().get("id")) == sample.value());
  }

  private Collected decode(Wire wire, List<Exposition> scrapes, Collected sink) {
    wire.encode(scrapes).forEach(record -> decoders.decode(record, 0, sink));
    assertThat(sink.details).as("%s", wire).isEmpty();
    return sink;
  }

  private static String describe(String name, Map<String, String> labels, double value) {
    Map<String, String> sorted = new TreeMap<>(labels);
    sorted.remove("instance", "app:8080");
    sorted.computeIfPresent("le", (key, bound) -> Double.toString(Numbers.parse(bound)));
    return name + sorted + value;
  }

  @Provide
  Arbitrary<List<Integer>> steps() {
    return Arbitraries.integers().between(0, 100_000).list().ofMinSize(2).ofMaxSize(6);
  }

  @Provide
  Arbitrary<Map<String, String>> labels() {
    Arbitrary<String> values =
        Arbitraries.of("a", "Z", "7", " ", ",", "=", "\"", "\\", "{", "}", "#", "n", "é", "池", "😀")
            .list()
            .ofMinSize(1)
            .ofMaxSize(10)
            .map(parts -> String.join("", parts));
    return Arbitraries.maps(Arbitraries.of("pool", "name", "uri", "a_b", "Z9"), values)
        .ofMaxSize(4);
  }

  @Provide
  Arbitrary<Exposition> scrapes() {
    Arbitrary<Double> values =
        Arbitraries.oneOf(
                Arbitraries.integers().map(Integer::doubleValue),
                Arbitraries.longs().map(Double::longBitsToDouble).filter(v -> Math.abs(v) < 1e300))
            .map(value -> value + 0.0);
    Arbitrary<Family> families =
        Combinators.combine(
                Arbitraries.strings().withCharRange('a', 'z').ofMinLength(1).ofMaxLength(30),
                Arbitraries.of("gauge", "counter", "untyped", "summary", "histogram"),
                labels(),
                values,
                Arbitraries.integers().between(0, 1_000_000))
            .as(RoundTripTest::family);
    return families
        .list()
        .ofMinSize(1)
        .ofMaxSize(8)
        .uniqueElements(Family::name)
        .map(list -> new Exposition(TIME_MILLIS, list));
  }

  private static Family family(
      String stem, String type, Map<String, String> labels, double value, int count) {
    String name = "m_" + stem + (type.equals("counter") ? "_total" : "_x");
    Stream<Line> totals =
        Stream.of(
            new Line(name + "_count", labels, 3.0 * count), new Line(name + "_sum", labels, value));
    Stream<Line> lines =
        switch (type) {
          case "summary" ->
              Stream.concat(
                  Stream.of(new Line(name, with(labels, "quantile", "0.99"), value)), totals);
          case "histogram" ->
              Stream.concat(
                  Stream.of(
                      new Line(name + "_bucket", with(labels, "le", "0.005"), count),
                      new Line(name + "_bucket", with(labels, "le", "10"), 2.0 * count),
                      new Line(name + "_bucket", with(labels, "le", "+Inf"), 3.0 * count)),
                  totals);
          default -> Stream.of(new Line(name, labels, value));
        };
    return new Family(name, type, "Some help.", lines.toList());
  }

  private static Map<String, String> with(Map<String, String> labels, String key, String value) {
    Map<String, String> more = new TreeMap<>(labels);
    more.put(key, value);
    return more;
  }
}
