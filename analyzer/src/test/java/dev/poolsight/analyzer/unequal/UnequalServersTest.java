package dev.poolsight.analyzer.unequal;

import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Times.exponential;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class UnequalServersTest {
  @Test
  void aSimulatedRandomDispatcherWaitsBetweenTheBounds() {
    Service service =
        Service.named("s")
            .with(Pool.executor("p", 3).withSlotSpeeds(List.of(1.0, 2.0, 6.0)))
            .jobs(hold("p", sleep(exponential(0.1))));
    Simulation simulation = new Simulation(service, 1);
    simulation.run(Load.constant(45), 2000);
    UnequalServers.Bounds bounds = UnequalServers.of(45, 20, 60, 10).solve();

    assertThat(simulation.totals("p").meanWaitSeconds())
        .isStrictlyBetween(bounds.lower().meanWaitSeconds(), bounds.upper().meanWaitSeconds());
  }

  @Test
  void atLoadOneABufferKeepsTheQueueFinite() {
    UnequalServers servers = UnequalServers.of(6, 1, 2, 3);

    assertThat(servers.solve().upper().stable()).isFalse();
    // The weights of 0, 1 and 2 jobs are 1, 2 and 2.4, and each of the 31 fuller states has 2.4.
    assertThat(servers.withBuffer(30).solve().lower().dropProbability())
        .isCloseTo(2.4 / (3 + 32 * 2.4), within(1e-12));
  }

  @Test
  void tenThousandEqualServersAreErlangC() {
    double[] rates = new double[10_000];
    Arrays.fill(rates, 1);
    UnequalServers servers = UnequalServers.of(9_900, rates);

    assertThat(servers.solve().lower()).isEqualTo(servers.solve().upper());
    assertThat(servers.solve().lower().allBusyProbability()).isCloseTo(0.2227769289, within(1e-9));
    assertThat(servers.gini()).isZero();
  }

  @Test
  void giniIsThatOfTheSlidesLorenzCurve() {
    assertThat(UnequalServers.of(1, 3, 1, 2).gini()).isCloseTo(2 / 9.0, within(1e-12));
  }
}
