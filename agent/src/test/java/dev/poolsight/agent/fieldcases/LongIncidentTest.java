package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.finding;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Simulation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LongIncidentTest {
  @ParameterizedTest
  @ValueSource(ints = {15, 60})
  void aHangWithNoThreadGaugesIsStillOneLongAfterItsStartHasLeftTheWindow(int scrapeSeconds) {
    Watched watched =
        new Watched(
                web(73, 10, hold(DB, takes(10)), hold("remote", takes(30)))
                    .with(Pool.hidden("remote", 100))
                    .withoutTomcatMetrics())
            .scrapedEvery(scrapeSeconds);
    assertThat(watched.after(300, Load.constant(5)).state()).isEqualTo(State.OK);

    watched.simulation.resize("remote", 0);
    ServiceReport report = watched.after(1200, Load.constant(5));

    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(finding(report, "stalled").evidence())
        .containsEntry(
            "since_epoch_seconds", Simulation.START_MILLIS / 1000.0 + 300 + scrapeSeconds);

    watched.simulation.resize("remote", 100);
    assertThat(watched.after(180, Load.constant(5)).state()).isEqualTo(State.OK);
  }
}
