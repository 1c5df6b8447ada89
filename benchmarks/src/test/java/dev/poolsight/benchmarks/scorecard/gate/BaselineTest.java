package dev.poolsight.benchmarks.scorecard.gate;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BaselineTest {
  @ParameterizedTest
  @CsvSource({
    "0.10, 0.12, false",
    "0.10, 0.1201, true",
    "0.10, 0, false",
    "0.10, Infinity, true",
    "0.10, NaN, true",
    "Infinity, Infinity, false",
    "Infinity, 9, false"
  })
  void anErrorMayRiseByItsToleranceAndNoMore(double before, double now, boolean worse) {
    assertThat(Figure.lowerIsBetter("error", now, 0.02).worseThan(before)).isEqualTo(worse);
    assertThat(Figure.higherIsBetter("gain", -now, 0.02).worseThan(-before)).isEqualTo(worse);
  }

  @ParameterizedTest
  @CsvSource({
    "0.96, 0.88, false",
    "0.96, 0.87, true",
    "0.96, 0.98, true",
    "0.99, 0.98, false",
    "0.98, 0.99, true"
  })
  void coverageIsJudgedByItsDistanceFromTheBand(double before, double now, boolean worse) {
    assertThat(Figure.inBand("coverage", now, 0.88, 0.97, 0.005).worseThan(before))
        .isEqualTo(worse);
  }

  @Test
  void rewritingOnePartKeepsTheOthers(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("baseline.tsv"), "a/gone\t1\nb/kept\t2\n");
    List<Figure> figures = List.of(Figure.lowerIsBetter("a/third", 1.0 / 3, 0));

    Baseline.read(file).rewrite(Set.of("a"), figures, file);

    assertThat(Files.readAllLines(file))
        .hasSize(3)
        .endsWith("a/third\t0.3333\tbest lower, tolerance 0", "b/kept\t2");
    assertThat(Baseline.read(file).compare(Set.of("a"), figures).worse()).isEmpty();
    assertThat(Baseline.read(file).compare(Set.of("a", "b"), figures).worse())
        .containsExactly("b/kept: no longer measured");
  }
}
