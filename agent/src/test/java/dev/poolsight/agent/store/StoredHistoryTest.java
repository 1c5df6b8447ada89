package dev.poolsight.agent.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StoredHistoryTest {
  /** What history-v1.bin holds. Every field differs, so that no two can swap unnoticed. */
  static final LoadHistory VERSION_1 =
      new LoadHistory(
          1_000,
          2_000,
          500,
          List.of(
              new LoadHistory.Level(
                  48,
                  -7,
                  new ServiceInterval(
                      1_900,
                      60,
                      120,
                      usage(100),
                      usage(200),
                      Usage.NONE,
                      Map.of("db", usage(300), "größe", usage(400))))),
          List.of(),
          List.of(new LoadHistory.Peak(499_000, 104.5)),
          new Outages(1, 2, 3, 4, 5),
          new LoadHistory.Change(600, true, "db", 1.5, 0.7),
          List.of(),
          Map.of());

  @Test
  void versionOneOpensWhole() throws IOException {
    assertThat(HistoryV1.fromBytes(fixture())).isEqualTo(VERSION_1);
  }

  @Test
  void whatIsWrittenReadsBack() {
    assertThat(HistoryV1.fromBytes(HistoryV1.toBytes(VERSION_1))).isEqualTo(VERSION_1);
    assertThat(HistoryV1.fromBytes(HistoryV1.toBytes(LoadHistory.EMPTY)))
        .isEqualTo(LoadHistory.EMPTY);
  }

  @Test
  void linksFollowTheReleasedFieldsAndReadBack() throws IOException {
    LoadHistory linked =
        VERSION_1.withLinks(
            Map.of("workers", new Link(Link.Kind.PARALLEL, 0.7, Map.of("web", 0.5))));
    byte[] bytes = HistoryV1.toBytes(linked);

    assertThat(bytes).startsWith(fixture());
    assertThat(HistoryV1.fromBytes(bytes)).isEqualTo(linked).isNotEqualTo(VERSION_1);
  }

  @Test
  void aShelfFollowsTheReleasedFieldsAndReadsBack() throws IOException {
    LoadHistory slowed = VERSION_1.after(VERSION_1.change(), Long.MIN_VALUE, VERSION_1.levels());
    byte[] bytes = HistoryV1.toBytes(slowed);

    assertThat(bytes).startsWith(fixture());
    assertThat(HistoryV1.fromBytes(bytes)).isEqualTo(slowed).isNotEqualTo(VERSION_1);
  }

  @Test
  void troublesOfEveryKindFollowTheReleasedFieldsAndReadBack() throws IOException {
    Trouble.Evidence seen =
        new Trouble.Evidence(
            1,
            Double.POSITIVE_INFINITY,
            Double.NaN,
            4,
            5,
            6,
            7,
            8,
            9,
            10,
            new Trouble.Baseline(11, 12, 13, 14, 18),
            new Trouble.Baseline(15, 16, 17, 19, Double.NaN));
    LoadHistory troubled =
        VERSION_1.with(
            Stream.of(Trouble.Kind.values())
                .flatMap(
                    kind ->
                        Stream.of(Trouble.Impact.values())
                            .map(
                                impact ->
                                    new Trouble(
                                        kind, kind.isFault() ? "db" : null, 700, 3, impact, seen)))
                .toList());
    byte[] bytes = HistoryV1.toBytes(troubled);

    assertThat(bytes).startsWith(fixture());
    assertThat(HistoryV1.fromBytes(bytes)).isEqualTo(troubled).isNotEqualTo(VERSION_1);
  }

  @Test
  void mixesFollowTheReleasedFieldsAndReadBack() throws IOException {
    ClassTotals level =
        new ClassTotals(List.of("", "GET /a"), new double[] {1, 2.5}, new double[] {3, 0.1 / 3});
    ClassTotals peak =
        new ClassTotals(List.of("", "GET /b"), new double[] {0, 7}, new double[] {0, 9});
    LoadHistory mixed = VERSION_1.mapped(slice -> slice.withClasses(level), each -> each.of(peak));
    byte[] bytes = HistoryV1.toBytes(mixed);

    assertThat(bytes).startsWith(fixture());
    assertThat(HistoryV1.fromBytes(bytes)).isEqualTo(mixed).isNotEqualTo(VERSION_1);
  }

  @Test
  void aLaterVersionOrCutBytesAreRefused() throws IOException {
    byte[] bytes = fixture();
    assertThatThrownBy(() -> HistoryV1.fromBytes(Arrays.copyOf(bytes, bytes.length - 1)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("cut short");
    bytes[0] = 99;
    assertThatThrownBy(() -> HistoryV1.fromBytes(bytes)).hasMessageContaining("version 99");
  }

  private static byte[] fixture() throws IOException {
    try (InputStream in = StoredHistoryTest.class.getResourceAsStream("history-v1.bin")) {
      return in.readAllBytes();
    }
  }

  private static Usage usage(double from) {
    return new Usage(
        from, from + 1, from + 2, from + 3, from + 4, from + 5, from + 6, from + 7, from + 8,
        from + 9);
  }
}
