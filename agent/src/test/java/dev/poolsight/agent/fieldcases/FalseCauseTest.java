package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.pool;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Queues that look like a fault or a limit, and are neither. */
class FalseCauseTest {
  private DoubleSupplier hangSeconds = () -> 0;

  @ParameterizedTest
  @ValueSource(ints = {15, 30, 60})
  void theBacklogOfAnOutageIsNoLeakNoLimitAndNoPeak(int scrapeSeconds) {
    Step query =
        Step.sleep(
            random ->
                Math.max(0, hangSeconds.getAsDouble())
                    + Times.exponential(0.1).sampleSeconds(random));
    Watched watched = new Watched(web(200, 6, hold(DB, query))).scrapedEvery(scrapeSeconds);
    ServiceReport before = watched.after(600, Load.constant(25));
    double endsSeconds = watched.simulation.nowMillis() / 1000.0 + 3.7 * scrapeSeconds;
    hangSeconds = () -> endsSeconds - watched.simulation.nowMillis() / 1000.0;

    for (int seconds = 0; seconds < 900; seconds += scrapeSeconds) {
      assertThat(codes(watched.after(scrapeSeconds, Load.constant(25))))
          .as("after %s s", seconds)
          .doesNotContain("leak", "downstream_limit");
    }
    ServiceReport after = watched.after(scrapeSeconds, Load.constant(25));
    assertThat(saturation(after).estimate())
        .isCloseTo(saturation(before).estimate(), withinPercentage(5));
    assertThat(pool(after, DB).recommendedSize()).isEqualTo(6);
  }

  @Test
  void anOverloadIsNotBlamedOnAPollerThatWasAlwaysThere() {
    Watched watched =
        new Watched(web(200, 4, takes(5), hold(DB, takes(22))).background(25, hold(DB, takes(15))));
    watched.after(300, Load.steps(50, 50, 80, 60, 106, 70, 90));
    ServiceReport report = watched.after(90, Load.constant(228));

    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(report.verdict()).doesNotContain("stuck");
    assertThat(codes(report)).contains("grow_pool");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.75, 1.0})
  void aLockWithAFewLongHoldersAlarmsOnlyNearItsCapacity(double burstRatio) {
    Step locked = hold("lock", Step.sleep(Times.lognormal(0.02, 4)));
    Service service = web(100, 30, hold(DB, takes(10), locked)).with(Pool.hidden("lock", 1));
    Watched watched = new Watched(service).scrapedEvery(60);
    int alarms = 0;
    for (int burst = 0; burst < 8; burst++) {
      watched.after(900, Load.cycle(5, 25, 900));
      alarms += watched.after(120, Load.constant(50 * burstRatio)).state() == State.OK ? 0 : 1;
    }

    assertThat(alarms).isBetween(burstRatio < 1 ? 0 : 7, burstRatio < 1 ? 0 : 8);
  }

  @Test
  void aHiddenLimitThatThroughputOutrunsIsDropped() {
    Service service =
        web(100, 30, hold(DB, takes(20), hold("lock", takes(20)))).with(Pool.hidden("lock", 1));
    Watched watched = new Watched(service).scrapedEvery(60);
    ServiceReport before = watched.after(1800, Load.cycle(5, 42, 1800));
    watched.simulation.resize("lock", 8);
    ServiceReport after = watched.after(60, Load.constant(90));

    assertThat(saturation(before).estimate()).isCloseTo(50, withinPercentage(15));
    assertThat(saturation(after).estimate()).isGreaterThan(90);
    assertThat(after.state()).isEqualTo(State.OK);
  }
}
