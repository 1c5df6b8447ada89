package dev.poolsight.testkit.sim;

import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;

class ScrapeTest {
  private static final Service ORDERS =
      Service.named("orders")
          .with(Pool.tomcat(20))
          .with(Pool.hikari("db", 4))
          .endpoint(
              "/orders", 1, compute(Times.constant(0.002)), hold("db", sleep(Times.uniform(0.01))));

  private static Simulation afterAMinute(Service service) {
    Simulation simulation = new Simulation(service, 1);
    simulation.record(Load.constant(100), 60, 30);
    return simulation;
  }

  private static double sum(Simulation simulation, String name) {
    return simulation.scrape().stream()
        .flatMap(scrape -> scrape.text().lines())
        .filter(line -> line.startsWith(name + "{"))
        .mapToDouble(line -> Double.parseDouble(line.replaceAll(".*} | [0-9]+$", "")))
        .sum();
  }

  /** Each sample's name and label keys. */
  private static Set<Set<String>> shapes(String text) {
    return text.lines()
        .filter(line -> !line.startsWith("#"))
        .map(line -> line.replaceAll("=\"[^\"]*\"| [^ ]+ [0-9]+$", "").replace(",instance", ""))
        .map(line -> Set.of(line.split("[{,}]")))
        .collect(Collectors.toSet());
  }

  @Test
  void everySeriesIsSpeltAsInARealRecording() throws IOException {
    Service service =
        ORDERS
            .with(Pool.executor("mail", 2))
            .withProbes(1)
            .withPauses(Times.constant(5), Times.constant(0.01));
    StringBuilder real = new StringBuilder();
    for (String name : List.of("overload", "pipeline")) {
      try (InputStream in =
          new GZIPInputStream(
              Files.newInputStream(
                  Prerequisites.shared("recordings/" + name + "/scrapes.prom.gz")))) {
        real.append(new String(in.readAllBytes(), StandardCharsets.UTF_8));
      }
    }

    assertThat(shapes(afterAMinute(service).scrape().get(0).text()))
        .hasSizeGreaterThan(30)
        .isSubsetOf(shapes(real.toString()));
  }

  @Test
  void oneSeedGivesOneHistory() {
    assertThat(afterAMinute(ORDERS).scrape()).isEqualTo(afterAMinute(ORDERS).scrape());
  }

  @Test
  void hikariLosesHalfAMillisecondOfEachHold() {
    Simulation simulation = afterAMinute(ORDERS);
    double reported =
        sum(simulation, "hikaricp_connections_usage_seconds_sum")
            / sum(simulation, "hikaricp_connections_usage_seconds_count");

    assertThat(simulation.totals("db").meanHoldSeconds() - reported)
        .isCloseTo(0.0005, within(0.00002));
  }

  @Test
  void processorTimeIsWorkPlusIdleCost() {
    assertThat(sum(afterAMinute(ORDERS.withIdleCost(0.02)), "process_cpu_time_ns_total"))
        .isCloseTo(60 * (0.2 + 0.02) * 1e9, withinPercentage(5));
  }

  @Test
  void aRestartedReplicaIsSilentAndThenCountsFromZero() {
    Simulation simulation = afterAMinute(ORDERS);
    simulation.restart(0, 10);

    assertThat(simulation.record(Load.constant(100), 9, 3)).isEmpty();
    simulation.run(Load.constant(100), 6);
    assertThat(sum(simulation, "process_uptime_seconds")).isEqualTo(5);
    assertThat(sum(simulation, "http_server_requests_seconds_count")).isBetween(400.0, 600.0);
  }

  @Test
  void aDeployRenamesTheReplicasAndAResizeShows() {
    Simulation simulation = afterAMinute(ORDERS);
    String before = simulation.scrape().get(0).instance();
    simulation.deploy(ORDERS.withReplicas(2));
    simulation.resize("db", 7);

    assertThat(simulation.scrape()).extracting(Scrape::instance).hasSize(2).doesNotContain(before);
    assertThat(sum(simulation, "hikaricp_connections_max")).isEqualTo(14);
  }
}
