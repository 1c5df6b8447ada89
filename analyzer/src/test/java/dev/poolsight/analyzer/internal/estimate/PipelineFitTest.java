package dev.poolsight.analyzer.internal.estimate;

import static dev.poolsight.analyzer.internal.attribution.Attributed.borrows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.attribution.Attributed;
import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PipelineFitTest {
  @Test
  void processorTimeIsSplitInProportionToTheStagesWallTimes() {
    // Jobs take 2 ms and then 6 ms, all of it on cores that are too many to queue for.
    Network network = fit(" cpu_seconds=0.83");

    assertThat(cpuSeconds(network, "jobs")).isCloseTo(0.002, withinPercentage(1));
    assertThat(cpuSeconds(network, "db")).isCloseTo(0.006, withinPercentage(1));
    assertThat(network.pool("db").ownSeconds()).isEqualTo(cpuSeconds(network, "db"));
  }

  @Test
  void wallTimeBeyondProcessorTimeIsSpentOffTheCores() {
    Network network = fit(" cpu_seconds=0.43");

    assertThat(cpuSeconds(network, "db")).isCloseTo(0.003, withinPercentage(1));
    assertThat(network.pool("db").ownSeconds()).isCloseTo(0.006, withinPercentage(1));
  }

  @Test
  void withoutProcessorTimeThereIsNoModel() {
    assertThat(fit("")).isNull();
  }

  private static double cpuSeconds(Network network, String stage) {
    return network.station(new Station.Id(Station.Kind.CPU, stage)).ownSeconds();
  }

  private static Network fit(String cpu) {
    Attributed seen =
        Attributed.of(
            new Scraped(5)
                .then(
                    120,
                    "cores=16 jobs.completions=100 jobs.hold_seconds=0.2"
                        + borrows(100, 0.6)
                        + cpu));
    NetworkFit.Shape shape = new NetworkFit.Shape(1, Map.of("jobs", 4.0, "db", 10.0), Map.of(), 16);
    return PipelineFit.of(seen.times(), seen.intervals(), List.of("jobs", "db"), shape);
  }
}
