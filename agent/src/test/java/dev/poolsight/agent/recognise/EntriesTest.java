package dev.poolsight.agent.recognise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.window.Rig;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the cases in entries.txt, whose first lines explain their form. */
class EntriesTest {
  static Stream<Named<String>> cases() throws IOException {
    try (InputStream in = EntriesTest.class.getResourceAsStream("entries.txt")) {
      return Arrays.stream(new String(in.readAllBytes(), StandardCharsets.UTF_8).split("\n## ", -1))
          .skip(1)
          .map(text -> Named.of(text.lines().findFirst().orElseThrow(), text));
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void measuresMeanWhatTheySay(String text) {
    List<String> lines = text.lines().skip(1).filter(line -> !line.isBlank()).toList();
    String scrape =
        lines.stream()
            .filter(line -> !line.startsWith("= "))
            .collect(Collectors.joining("\n", "", "\n"));
    Rig rig = new Rig();
    rig.at(0, scrape.replaceAll("([\\d.]+)->[\\d.]+", "$1"));
    rig.at(10, scrape.replaceAll("[\\d.]+->", ""));
    List<String> pools = new ArrayList<>();
    for (String line : lines.stream().filter(line -> line.startsWith("= ")).toList()) {
      String[] whoAndWhat = line.substring(2).split(": ", 2);
      Readings readings = rig.last().replica();
      if (!whoAndWhat[0].equals("replica")) {
        pools.add(whoAndWhat[0]);
        readings = rig.last().pool(whoAndWhat[0].split(" ", 2)[1]);
      }
      assertExactly(readings, whoAndWhat[1]);
    }
    assertThat(rig.pools()).containsExactlyInAnyOrderElementsOf(pools);
    assertThat(rig.drops).isEmpty();
  }

  private static void assertExactly(Readings readings, String expected) {
    Set<Measure> absent = EnumSet.allOf(Measure.class);
    for (String pair : expected.split(" +", -1)) {
      String[] nameAndValue = pair.split("=", 2);
      Measure measure = Measure.valueOf(nameAndValue[0].toUpperCase(Locale.ROOT));
      absent.remove(measure);
      assertThat(readings.get(measure))
          .as("%s of %s", measure, readings)
          .isCloseTo(Double.parseDouble(nameAndValue[1]), within(1e-9));
    }
    assertThat(absent).as("%s", readings).noneMatch(readings::has);
  }

  @Test
  void everyKindOfPoolHasACase() throws IOException {
    String all = cases().map(Named::getPayload).collect(Collectors.joining("\n"));
    assertThat(Catalogue.of(Config.defaults()).entries())
        .filteredOn(entry -> entry.isPool() && !entry.isMesh())
        .allSatisfy(
            entry ->
                assertThat(all)
                    .contains(
                        entry.isCall() || entry.isConsumer()
                            ? "(" + entry.kind() + ")\n"
                            : "\n= " + entry.kind() + " "));
  }
}
