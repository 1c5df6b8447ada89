package dev.poolsight.analyzer.simulated;

import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.visits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.nested.NestedPools.Method;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import dev.poolsight.analyzer.queue.QueueResult;
import dev.poolsight.analyzer.tandem.Pipeline;
import dev.poolsight.analyzer.tandem.Stage;
import dev.poolsight.analyzer.unequal.UnequalServers;
import dev.poolsight.analyzer.unreliable.Server;
import dev.poolsight.analyzer.unreliable.UnreliableNetwork;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.PoolTotals;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The public models against a simulator that shares no code or formula with them. */
class ModelsAgainstSimulationTest {
  private static final Service BARE = Service.named("s").withIdleCost(0);

  private static Step takes(double meanSeconds) {
    return Step.sleep(Times.exponential(meanSeconds));
  }

  private static PoolTotals open(Pool pool, double perSecond, double meanSeconds) {
    Simulation simulation = new Simulation(BARE.with(pool).jobs(hold("p", takes(meanSeconds))), 1);
    simulation.run(Load.constant(perSecond), 400_000 / perSecond);
    return simulation.totals("p");
  }

  @ParameterizedTest
  @CsvSource({"3,1,1, 3.333,1,1", "6,3,2, 0.02,0.01,0.015", "12,5,2, 0.06,0.015,0.01"})
  void theExactChainIsRightForThreeNestedPools(
      int top, int middle, int bottom, double topSeconds, double middleSeconds, double lowSeconds) {
    Service service =
        BARE.with(Pool.executor("a", top))
            .with(Pool.executor("b", middle))
            .with(Pool.executor("c", bottom))
            .jobs(
                hold(
                    "a",
                    takes(topSeconds),
                    hold("b", takes(middleSeconds), hold("c", takes(lowSeconds)))));
    Layer model =
        Layer.chain(
            Layer.of("a", top, topSeconds),
            Layer.of("b", middle, middleSeconds),
            Layer.of("c", bottom, lowSeconds));
    double truth = Saturation.perSecond(service, 1, 150_000);

    assertThat(NestedPools.throughput(model, Method.EXACT)).isCloseTo(truth, withinPercentage(1));
    assertThat(NestedPools.throughput(model, Method.RECURSION))
        .isCloseTo(truth, withinPercentage(4));
  }

  @Test
  void siblingsWithVisitCountsCombine() {
    Service service =
        BARE.with(Pool.executor("threads", 14))
            .with(Pool.executor("x", 4))
            .with(Pool.executor("y", 2))
            .jobs(
                hold(
                    "threads",
                    takes(0.03),
                    visits(2.5, hold("x", takes(0.008))),
                    visits(0.4, hold("y", takes(0.025)))));
    Layer model =
        Layer.of("threads", 14, 0.03)
            .withChildren(
                Layer.of("x", 4, 0.008).withVisits(2.5), Layer.of("y", 2, 0.025).withVisits(0.4));

    assertThat(NestedPools.throughput(model, Method.RECURSION))
        .isCloseTo(Saturation.perSecond(service, 1), withinPercentage(1.5));
  }

  @ParameterizedTest
  @CsvSource({"1, 90", "1, 130", "1, 200", "1, 600", "4, 380", "4, 500", "4, 2000"})
  void pipelineThroughputIsRightBelowAndAboveSaturation(int cores, double perSecond) {
    Service service =
        BARE.withCores(cores)
            .with(Pool.executor("a", 10))
            .with(Pool.executor("b", 6))
            .with(Pool.executor("c", 3))
            .jobs(
                hold("a", compute(Times.exponential(0.002))),
                hold("b", compute(Times.exponential(0.003))),
                hold("c", compute(Times.exponential(0.005))));
    Pipeline model =
        Pipeline.of(
            cores, new Stage("a", 10, 0.002), new Stage("b", 6, 0.003), new Stage("c", 3, 0.005));

    assertThat(model.solve(perSecond).throughputPerSecond())
        .isCloseTo(
            Saturation.underLoad(service, perSecond, 80_000 / perSecond, 1), withinPercentage(5));
  }

  @Test
  void onePoolWaitsAndDropsAsPredicted() {
    QueueResult unbounded = MultiServerQueue.of(300, 8, 0.02).solve();
    PoolTotals waited = open(Pool.executor("p", 8), 300, 0.02);
    QueueResult bounded = MultiServerQueue.of(420, 8, 0.02).withBuffer(5).solve();
    PoolTotals dropped = open(Pool.executor("p", 8).withQueue(5), 420, 0.02);

    assertThat(unbounded.allBusyProbability())
        .isCloseTo(waited.delayedRatio(), withinPercentage(3));
    assertThat(unbounded.meanWaitSeconds())
        .isCloseTo(waited.meanWaitSeconds(), withinPercentage(6));
    assertThat(bounded.dropProbability()).isCloseTo(dropped.refusedRatio(), withinPercentage(3));
    assertThat(bounded.meanWaitSeconds()).isCloseTo(dropped.meanWaitSeconds(), withinPercentage(3));
  }

  @Test
  void unequalServersWaitBetweenTheirBounds() {
    UnequalServers.Bounds bounds = UnequalServers.of(90, 100, 50, 20, 10).solve();
    Pool pool = Pool.executor("p", 4).withSlotSpeeds(List.of(10.0, 5.0, 2.0, 1.0));

    assertThat(open(pool, 90, 0.1).meanWaitSeconds())
        .isBetween(bounds.lower().meanWaitSeconds(), bounds.upper().meanWaitSeconds());
  }

  @ParameterizedTest
  @CsvSource({"1, 0.1", "1, 0.8", "20, 2"})
  void serversThatFailAreRightForShortAndLongOutages(double upSeconds, double downSeconds) {
    List<Double> rates = List.of(60.0, 20.0, 30.0);
    Service service =
        BARE.with(Pool.tomcat(1))
            .withReplicaSpeeds(rates)
            .withPauses(Times.exponential(upSeconds), Times.exponential(downSeconds))
            .endpoint("/", 1, compute(Times.exponential(1)));
    Server[] servers = new Server[3];
    Arrays.setAll(servers, i -> Server.of("s" + i).withOutages(upSeconds, downSeconds));
    List<List<Double>> atRandom = Collections.nCopies(3, Collections.nCopies(3, 1 / 3.0));
    UnreliableNetwork network = UnreliableNetwork.of(10, servers).withRouting(atRandom);
    // The network counts passes through its first server, which takes a third of the requests.
    double truth = Saturation.withClients(service, 10, 1, 300_000) / 3;

    assertThat(network.solve(rates).throughputPerSecond()).isCloseTo(truth, withinPercentage(3));
    assertThat(
            network
                .withMethod(UnreliableNetwork.Method.WEIGHTED)
                .solve(rates)
                .throughputPerSecond())
        .isCloseTo(truth, withinPercentage(10));
  }
}
