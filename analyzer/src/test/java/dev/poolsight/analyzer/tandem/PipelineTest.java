package dev.poolsight.analyzer.tandem;

import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Times.exponential;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.tandem.Pipeline.BreakPoint;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PipelineTest {
  private static Pipeline random(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Stage> stages = new ArrayList<>();
    for (int i = random.nextInt(1, 6); i > 0; i--) {
      int size = random.nextInt(5) == 0 ? Stage.UNBOUNDED : random.nextInt(1, 9);
      stages.add(new Stage("s" + i, size, random.nextInt(1, 8) * 0.1));
    }
    return new Pipeline(random.nextInt(1, 30) * 0.25, stages);
  }

  @Test
  void reproducesThePapersExample() {
    Pipeline pipeline =
        new Pipeline(
            1,
            Arrays.stream(new int[] {1, 2, 1, 2, 4}).mapToObj(t -> new Stage("", 1, t)).toList());

    assertThat(pipeline.potentiallyUnstable()).containsExactly(0, 1, 4);
    assertThat(pipeline.breakPoints().stream().mapToDouble(BreakPoint::arrivalsPerSecond).toArray())
        .containsExactly(new double[] {1 / 10.0, 1 / 8.0, 2 / 9.0}, within(1e-12));
    assertThat(pipeline.overloadThroughputPerSecond()).isCloseTo(1 / 18.0, within(1e-12));
    assertThat(pipeline.withOptimalSizes().stages())
        .extracting(Stage::size)
        .containsExactly(1, 2, 1, 2, 4);
  }

  @Property(tries = 300, seed = "1")
  void eachStageTurnsUnstableAtItsBreakPointAndNoOtherEverDoes(@ForAll long seed) {
    Pipeline pipeline = random(seed);

    for (BreakPoint point : pipeline.breakPoints()) {
      double load = point.arrivalsPerSecond();
      assertThat(pipeline.solve(load).stages().get(point.stage()).stable()).isTrue();
      assertThat(pipeline.solve(load * 1.0001).stages().get(point.stage()).stable()).isFalse();
    }
    PipelineResult flooded = pipeline.solve(1e9);
    for (int i = 0; i < pipeline.stages().size(); i++) {
      assertThat(flooded.stages().get(i).stable() || pipeline.potentiallyUnstable().contains(i))
          .isTrue();
    }
    assertThat(flooded.throughputPerSecond())
        .isCloseTo(pipeline.overloadThroughputPerSecond(), within(1e-4));
    assertThat(pipeline.breakPoints().get(0).arrivalsPerSecond())
        .isCloseTo(pipeline.saturationThroughputPerSecond(), withinPercentage(1e-6));
  }

  @Property(tries = 200, seed = "2")
  void optimalSizesKeepTheCoresOnUsefulWorkAtAnyLoad(@ForAll long seed) {
    Pipeline optimal = random(seed).withOptimalSizes();
    double best =
        optimal.cores() / optimal.stages().stream().mapToDouble(Stage::serviceTimeSeconds).sum();

    assertThat(optimal.collapses()).isFalse();
    assertThat(optimal.solve(50 * best).throughputPerSecond()).isCloseTo(best, within(1e-9));
  }

  @Test
  void matchesSimulationOnTwoCores() {
    assertSimulated(12, 3, 300, 3);
  }

  /** The paper expects no collapse here, which would be 200 per second. */
  @Test
  void unboundedPoolsCollapseTooAsInSimulation() {
    assertSimulated(Stage.UNBOUNDED, Stage.UNBOUNDED, 400, 4);
  }

  private static void assertSimulated(int first, int second, double load, double percent) {
    Service service =
        Service.named("s")
            .withIdleCost(0)
            .withCores(2)
            .with(Pool.executor("a", first))
            .with(Pool.executor("b", second))
            .jobs(hold("a", compute(exponential(0.004))), hold("b", compute(exponential(0.006))));
    Pipeline pipeline = Pipeline.of(2, new Stage("a", first, 0.004), new Stage("b", second, 0.006));

    assertThat(pipeline.solve(load).throughputPerSecond())
        .isLessThan(160)
        .isCloseTo(Saturation.underLoad(service, load, 100, 1), withinPercentage(percent));
  }
}
