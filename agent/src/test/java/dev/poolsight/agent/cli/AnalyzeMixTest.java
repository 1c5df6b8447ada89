package dev.poolsight.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnalyzeMixTest {
  @TempDir static Path dir;
  private static Path shop;
  private static Path other;

  private static Path record(Service service) throws IOException {
    List<Scrape> scrapes = new Simulation(service, 1).record(Load.constant(60), 150, 5);
    return Files.writeString(
        dir.resolve(service.name()),
        scrapes.stream().map(Scrape::text).collect(Collectors.joining()));
  }

  private static Step query(double seconds) {
    return Step.hold("db", Step.sleep(Times.uniform(seconds)));
  }

  @BeforeAll
  static void recordTwoServices() throws IOException {
    shop =
        record(
            Service.named("shop")
                .with(Pool.tomcat(200))
                .with(Pool.hikari("db", 4))
                .endpoint("/browse", 6, query(0.01))
                .endpoint("/search,all", 2, query(0.03))
                .endpoint("/checkout", 2, query(0.1)));
    other =
        record(
            Service.named("stock")
                .with(Pool.tomcat(200))
                .with(Pool.hikari("db", 4))
                .endpoint("/count", 1, query(0.02)));
  }

  @Test
  void endpointsThatAreLeftOutShareTheRestAsTheyDoNow() throws IOException {
    JsonNode asked = Invocation.analyzed(shop, "--mix", "GET /checkout=0.6");

    assertThat(asked.at("/saturation_throughput_per_second/estimate").asDouble())
        .isCloseTo(4 / (0.6 * 0.1 + 0.3 * 0.01 + 0.1 * 0.03), withinPercentage(4));
    assertThat(Invocation.of("analyze", shop, "--mix", "/search,all=0.5,/checkout=0.5").out())
        .contains("/checkout is 50% of requests and 77% of connection time.");
  }

  @Test
  void aMixAppliesToTheServicesThatHaveItsEndpoints() {
    assertThat(Invocation.of("analyze", shop, other, "--mix", "/checkout=1").out())
        .contains("shop would be saturated", "stock has room");
    assertThat(Invocation.of("analyze", shop, other, "--mix", "/pay=1").err())
        .contains("/pay", "/browse, /checkout, /count, /search,all.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /pay=0.5                                  | no endpoint "/pay"
      /checkout=-0.1                            | share of /checkout must be a number from 0 to 1, not -0.1
      /checkout=NaN                             | share of /checkout must be a number
      /checkout=0.7,/browse=0.5                 | /checkout, /browse add up to 1.2, which is over 1
      /checkout=0.2,/browse=0.2,/search,all=0.2 | add up to 0.6, and no endpoint is left
      /checkout=0.2,GET /checkout=0.2           | GET /checkout two shares
      """)
  void aBadMixGetsOneLineThatListsTheEndpoints(String mix, String named) {
    Invocation run = Invocation.of("analyze", shop, "--mix", mix);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).hasLineCount(1).contains(named, "/browse, /checkout, /search,all.");
  }
}
