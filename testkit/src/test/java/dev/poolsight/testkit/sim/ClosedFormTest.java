package dev.poolsight.testkit.sim;

import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Step.visits;
import static dev.poolsight.testkit.sim.Times.constant;
import static dev.poolsight.testkit.sim.Times.exponential;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;

/** The simulator against textbook results, worked out in each test. */
class ClosedFormTest {
  private static final Service BARE = Service.named("s").withIdleCost(0);

  private static PoolTotals open(Service service, double perSecond, double seconds) {
    Simulation simulation = new Simulation(service, 1);
    simulation.run(Load.constant(perSecond), seconds);
    return simulation.totals("p");
  }

  private static Service onePool(Pool pool, Step step) {
    return BARE.with(pool).jobs(hold("p", step));
  }

  private static Service web(int threads, int connections, Step... steps) {
    return BARE.with(Pool.tomcat(threads))
        .with(Pool.hikari("db", connections))
        .endpoint("/", 1, steps);
  }

  @Test
  void twoServersAtHalfLoadDelayAThirdOfCallers() {
    PoolTotals totals = open(onePool(Pool.executor("p", 2), sleep(exponential(0.01))), 100, 2000);

    assertThat(totals.delayedRatio()).isCloseTo(1 / 3.0, withinPercentage(2));
    assertThat(totals.meanWaitSeconds()).isCloseTo(0.01 / 3, withinPercentage(4));
  }

  @Test
  void waitFollowsPollaczekKhinchineForEveryDistribution() {
    List<Times> times =
        List.of(constant(0.01), Times.uniform(0.01), Times.lognormal(0.01, 2), Times.bimodal(0.01));
    double[] variability = {0, 1 / 12.0, 2, 13 / 12.0 * 10.9 / (1.9 * 1.9) - 1};
    for (int i = 0; i < times.size(); i++) {
      PoolTotals totals = open(onePool(Pool.executor("p", 1), sleep(times.get(i))), 50, 4000);

      assertThat(totals.meanWaitSeconds())
          .isCloseTo(0.01 * (1 + variability[i]) / 2, withinPercentage(5));
    }
  }

  @Test
  void withNoQueueLossFollowsErlangB() {
    Pool pool = Pool.executor("p", 3).withQueue(0);

    assertThat(open(onePool(pool, sleep(constant(0.02))), 100, 1000).refusedRatio())
        .isCloseTo((8 / 6.0) / (1 + 2 + 2 + 8 / 6.0), withinPercentage(3));
  }

  @Test
  void atFullLoadImpatientCallersAreLostAsBarrerFound() {
    // One exponential server at load 1, patience of t service times: 1 / (2 + t) are lost.
    Pool pool = Pool.executor("p", 1).withTimeout(0.03);

    assertThat(open(onePool(pool, sleep(exponential(0.01))), 100, 2000).refusedRatio())
        .isCloseTo(0.2, withinPercentage(3));
  }

  @Test
  void aSharedCoreStretchesAnyWorkByOneOverItsIdleShare() {
    Service service = onePool(Pool.executor("p", 1000), compute(constant(0.01))).withCores(1);

    assertThat(open(service, 60, 2000).meanHoldSeconds()).isCloseTo(0.025, withinPercentage(3));
  }

  @Test
  void threadsOverOneConnectionAreTheMachineRepairModel() {
    Service service = web(3, 1, sleep(exponential(0.02)), hold("db", sleep(exponential(0.01))));

    assertThat(Saturation.perSecond(service, 1))
        .isCloseTo(100 * (1 - (8 / 6.0) / (1 + 2 + 2 + 8 / 6.0)), withinPercentage(1.5));
  }

  @Test
  void visitsMultiplyDemand() {
    Service service = web(100, 3, visits(3.75, hold("db", sleep(exponential(0.005)))));

    assertThat(Saturation.perSecond(service, 1, 20_000)).isCloseTo(160, withinPercentage(1.5));
  }

  @Test
  void aQuotaAndIdleCostBoundTheProcessor() {
    Service service = web(50, 1, compute(exponential(0.01))).withQuota(1.5).withIdleCost(0.1);

    assertThat(Saturation.perSecond(service, 1)).isCloseTo(140, withinPercentage(2));
  }

  @Test
  void replicasShareAHiddenLock() {
    Service service =
        web(50, 10, hold("db", hold("lock", sleep(constant(0.005))))).with(Pool.hidden("lock", 1));

    assertThat(Saturation.perSecond(service.withReplicas(3), 1, 5000))
        .isCloseTo(200, withinPercentage(0.5));
  }

  @Test
  void contentionMakesMoreConnectionsSlower() {
    Service service =
        web(50, 11, hold("db", hold("lock", sleep(constant(0.005)))))
            .with(Pool.hidden("lock", 1).withContention(0.1));

    // When the lock changes hands, the last holder's connection has yet to queue again: 9 wait.
    assertThat(Saturation.perSecond(service, 1, 5000)).isCloseTo(200 / 1.9, withinPercentage(1));
    assertThat(Saturation.perSecond(service.resized("db", 2), 1, 5000)).isGreaterThan(180);
  }

  @Test
  void theSlowestReplicaSetsThePace() {
    Service service = web(4, 1, sleep(constant(0.04))).withReplicaSpeeds(List.of(1.0, 0.5, 1.0));

    assertThat(Saturation.perSecond(service, 1, 5000)).isCloseTo(150, withinPercentage(1));
  }

  @Test
  void pausesTakeTheirShareOfTheProcessor() {
    Service service =
        web(8, 1, compute(constant(0.01))).withCores(1).withPauses(constant(0.8), constant(0.2));

    assertThat(Saturation.perSecond(service, 1, 10_000)).isCloseTo(80, withinPercentage(1));
  }

  @Test
  void aWideFirstStageStarvesTheSecond() {
    Service service =
        BARE.with(Pool.executor("a", 8))
            .with(Pool.executor("b", 2))
            .withCores(1)
            .jobs(hold("a", compute(constant(0.004))), hold("b", compute(constant(0.006))));

    assertThat(Saturation.perSecond(service, 1, 10_000)).isCloseTo(100, withinPercentage(2));
    // With all ten threads busy the second stage has a fifth of the core.
    assertThat(Saturation.underLoad(service, 300, 50, 1))
        .isCloseTo(0.2 / 0.006, withinPercentage(2));
  }

  @Test
  void aDeadlockedLoadTestSaysSo() {
    Service service = web(4, 2, hold("db", sleep(constant(0.01)), hold("db")));

    assertThatIllegalStateException().isThrownBy(() -> Saturation.perSecond(service, 1));
  }
}
