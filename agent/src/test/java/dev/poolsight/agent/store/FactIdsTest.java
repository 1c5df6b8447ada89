package dev.poolsight.agent.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.MetricMapping;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Stored facts name their metric by an id, which an edit to its catalogue entry would change. */
class FactIdsTest {
  @Test
  void everyIdOfTheReleaseStillStandsForTheSameFact() throws Exception {
    List<String> released =
        Files.readAllLines(Path.of(getClass().getResource("fact-ids-v1.txt").toURI()));
    Catalogue catalogue = Catalogue.of(Config.defaults());

    assertThat(released)
        .isNotEmpty()
        .allSatisfy(
            line -> {
              MetricMapping today = catalogue.source(Integer.parseInt(line.split(" ", 2)[0]));
              assertThat(today).isNotNull();
              assertThat(today.id() + " " + today.metric() + " " + today.fact()).isEqualTo(line);
            });
  }
}
