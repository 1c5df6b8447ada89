package dev.poolsight.analyzer.nested;

import static dev.poolsight.analyzer.nested.NestedPools.Method.AUTO;
import static dev.poolsight.analyzer.nested.NestedPools.Method.EXACT;
import static dev.poolsight.analyzer.nested.NestedPools.Method.RECURSION;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Step.visits;
import static dev.poolsight.testkit.sim.Times.exponential;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class NestedPoolsTest {
  private static Layer chain(int[] sizes, double... rates) {
    Layer[] layers = new Layer[sizes.length];
    Arrays.setAll(layers, i -> Layer.of("layer " + i, sizes[i], 1 / rates[i]));
    return Layer.chain(layers);
  }

  /** Sizes and times come from short lists, so that ties and zeros are common. */
  private static Layer randomTree(SplittableRandom random, String name, int size, int depth) {
    List<Layer> children = new ArrayList<>();
    for (int i = depth == 0 ? 0 : random.nextInt(4); i > 0; i--) {
      int childSize = Math.max(1, size * random.nextInt(1, 6) / 4 / random.nextInt(1, 4));
      double visits = new double[] {0, 0.5, 1, 1, 1, 2}[random.nextInt(6)];
      children.add(randomTree(random, name + i, childSize, depth - 1).withVisits(visits));
    }
    double seconds = random.nextInt(name.equals("t") ? 1 : 0, 4) * 0.5;
    return new Layer(name, size, seconds, 1, children);
  }

  private static Layer faster(Layer layer, String name, double factor) {
    return layer
        .withServiceTimeSeconds(
            layer.serviceTimeSeconds() / (layer.name().equals(name) ? factor : 1))
        .withChildren(layer.children().stream().map(child -> faster(child, name, factor)).toList());
  }

  /** The textbook convolution, in logarithms and with no term left out: ln G(0..size). */
  private static double[] logConstants(Layer layer, int size) {
    double[] constants = new double[size + 1];
    for (int n = 1; n <= size; n++) {
      constants[n] = constants[n - 1] + Math.log(layer.serviceTimeSeconds() / n);
    }
    for (Layer child : layer.children()) {
      int slots = Math.min(size, child.size());
      double[] inner = logConstants(child, slots);
      if (child.visits() == 0 || Double.isInfinite(inner[1])) {
        continue;
      }
      double[] factors = new double[size + 1];
      for (int k = 1; k <= size; k++) {
        int held = Math.min(k, slots);
        factors[k] = factors[k - 1] + Math.log(child.visits()) + inner[held] - inner[held - 1];
      }
      for (int n = size; n > 0; n--) {
        double sum = factors[n];
        for (int k = 0; k < n; k++) {
          double term = factors[k] + constants[n - k];
          sum = Math.max(sum, term) + Math.log1p(Math.exp(-Math.abs(sum - term)));
        }
        constants[n] = sum;
      }
    }
    return constants;
  }

  @Test
  void theDefaultIsRightOnThePapersWorstCases() {
    Layer three = chain(new int[] {3, 1, 1}, 0.3, 1, 1);
    Layer ten =
        chain(new int[] {4, 3, 3, 2, 2, 2, 1, 1, 1, 1}, .5, .75, .75, .9, .9, .9, 1, 1, 1, 1);

    assertThat(NestedPools.throughput(three, AUTO)).isCloseTo(0.4307624988, within(1e-9));
    assertThat(NestedPools.throughput(three, RECURSION)).isCloseTo(0.4200767263, within(1e-9));
    assertThat(NestedPools.throughput(ten, AUTO)).isCloseTo(0.2156992844, within(1e-8));
  }

  @Test
  void thePapersExampleIsLimitedByItsThirdLayer() {
    NestedResult result = NestedPools.solve(chain(new int[] {12, 8, 5}, 5, 5, 5));

    assertThat(result.method()).isEqualTo(EXACT);
    assertThat(result.bottleneck().name()).isEqualTo("layer 2");
    assertThat(result.bottleneckByEff().name()).isEqualTo("layer 2");
    assertThat(result.bottleneckBySlowestServer().slowestServerScore()).isEqualTo(25);
    assertThat(result.bottleneckByBStrength().orElseThrow().name()).isEqualTo("layer 1");
    assertThat(result.layer("layer 2").bStrength()).isEmpty();
  }

  @Property(tries = 150, seed = "1")
  void theRecursionEqualsTheFullConvolution(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int size = (int) Math.pow(250, random.nextDouble());
    Layer top = randomTree(random, "t", size, 3);
    double[] constants = logConstants(top, size);
    double expected = Math.exp(constants[size - 1] - constants[size]);

    assertThat(NestedPools.throughput(top, RECURSION)).isCloseTo(expected, withinPercentage(1e-7));
    assertThat(NestedPools.throughputByConcurrency(top)[1])
        .isCloseTo(Math.exp(-constants[1]), withinPercentage(1e-7));
  }

  @Property(tries = 100, seed = "2")
  void elasticitiesAreTheSlopesOfThroughput(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Layer top = randomTree(random, "t", (int) Math.pow(1000, random.nextDouble()), 2);
    NestedResult result = NestedPools.solve(top, RECURSION);

    for (LayerResult layer : result.layers()) {
      double above = NestedPools.throughput(faster(top, layer.name(), 1 + 1e-6), RECURSION);
      double below = NestedPools.throughput(faster(top, layer.name(), 1 - 1e-6), RECURSION);
      assertThat(layer.elasticity()).isCloseTo(Math.log(above / below) / 2e-6, within(1e-6));
      assertThat(layer.effectiveUtilisation()).isLessThan(layer.normalUtilisation() + 1e-9);
    }
  }

  @Property(tries = 100, seed = "3")
  void whereTheRecursionIsExactTheChainAgreesWithIt(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Tree tree = new Tree(randomTree(random, "t", random.nextInt(1, 8), 1));
    NestedResult chain = new ExactChain(tree, tree.top).solve().result(tree, EXACT);
    NestedResult recursion = new Recursion(tree).solve().result(tree, RECURSION);

    assertThat(chain.saturationThroughputPerSecond())
        .isCloseTo(recursion.saturationThroughputPerSecond(), withinPercentage(1e-8));
    for (LayerResult layer : chain.layers()) {
      LayerResult other = recursion.layer(layer.name());
      assertThat(layer.normalUtilisation()).isCloseTo(other.normalUtilisation(), within(1e-9));
      assertThat(layer.elasticity()).isCloseTo(other.elasticity(), within(1e-5));
    }
  }

  /** The recursion can be several percent low on such trees, so the test tells the two apart. */
  @Property(tries = 25, seed = "4")
  void theExactChainOfAnySmallTreeMatchesSimulation(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Layer top = simulable(randomTree(random, "t", random.nextInt(2, 5), 2));
    List<Pool> pools = new ArrayList<>();
    Service service = Service.named("s").endpoint("/", 1, steps(top, pools));
    service = service.with(Pool.tomcat(top.size()));
    for (Pool pool : pools) {
      service = service.with(pool);
    }

    assertThat(NestedPools.throughput(top, EXACT))
        .isCloseTo(Saturation.perSecond(service, 1, 10_000), withinPercentage(2.5));
  }

  /** The simulator repeats a visit a fixed number of times, the chain a geometric number. */
  private static Layer simulable(Layer layer) {
    return layer
        .withVisits(Math.min(1, layer.visits()))
        .withServiceTimeSeconds(Math.max(0.1, layer.serviceTimeSeconds()))
        .withChildren(layer.children().stream().map(NestedPoolsTest::simulable).toList());
  }

  private static Step[] steps(Layer layer, List<Pool> pools) {
    List<Step> steps = new ArrayList<>(List.of(sleep(exponential(layer.serviceTimeSeconds()))));
    for (Layer child : layer.children()) {
      pools.add(Pool.executor(child.name(), child.size()));
      steps.add(visits(child.visits(), hold(child.name(), steps(child, pools))));
    }
    return steps.toArray(Step[]::new);
  }

  @Test
  void aLayerWithoutTimeOfItsOwnOnlyLimitsWhatIsBeneathIt() {
    Layer top =
        Layer.chain(Layer.of("a", 5, 0), Layer.of("b", 3, 0), Layer.of("c", 9, 0.5).withVisits(2));

    for (NestedPools.Method method : NestedPools.Method.values()) {
      NestedResult result = NestedPools.solve(top, method);
      assertThat(result.saturationThroughputPerSecond()).isCloseTo(3, within(1e-9));
      assertThat(result.bottleneck().name()).isEqualTo("c");
      assertThat(result.layer("c").effectiveSize()).isEqualTo(3);
      assertThat(result.layer("b").effScore()).isInfinite();
    }
  }

  @Test
  void tenThousandThreadsOverEqualSingleServersGiveTheBalancedNetworksRate() {
    Layer top =
        Layer.of("top", 10_000, 0).withChildren(Collections.nCopies(5, Layer.of("s", 1, 1)));
    NestedResult result = NestedPools.solve(top);

    assertThat(result.saturationThroughputPerSecond()).isCloseTo(10_000 / 10_004.0, within(1e-12));
    assertThat(result.layers().subList(1, 6))
        .allSatisfy(layer -> assertThat(layer.elasticity()).isCloseTo(0.2, within(1e-6)));
  }

  @Test
  void largePoolsThatNeverFillAddTheirTimes() {
    NestedResult result = NestedPools.solve(chain(new int[] {10_000, 8_000, 6_000}, 1, 1, 1));

    assertThat(result.saturationThroughputPerSecond()).isCloseTo(10_000 / 3.0, within(1e-6));
    assertThat(result.layer("layer 1").normalUtilisation()).isCloseTo(5 / 6.0, within(1e-9));
    assertThat(result.layer("layer 2").elasticity()).isCloseTo(1 / 3.0, within(1e-6));
  }

  @Test
  void refusesBadValuesAndModelsAboveTheLimits() {
    Layer wide = Layer.of("a", 2, 1).withChildren(Collections.nCopies(64, Layer.of("b", 1, 1)));

    assertThatThrownBy(() -> Layer.of("a", 1, Double.NaN)).hasMessageStartingWith("serviceTime");
    assertThatThrownBy(() -> NestedPools.solve(wide)).hasMessageContaining("limit of 64");
    assertThatThrownBy(() -> NestedPools.solve(Layer.of("a", 100_001, 1)))
        .hasMessage("size is 100001, above the limit of 100000");
  }
}
