package dev.poolsight.analyzer.unreliable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.unreliable.UnreliableNetwork.Method;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class UnreliableNetworkTest {
  private static final UnreliableNetwork PAPER =
      new UnreliableNetwork(
          10,
          Stream.of(10, 20, 15, 8, 10)
              .map(cost -> Server.of("").withOutages(10, 8).withUnitCost(cost))
              .toList(),
          List.of(
              List.of(0.0, 0.2, 0.0, 0.5, 0.3),
              List.of(1.0, 0.0, 0.0, 0.0, 0.0),
              List.of(1.0, 0.0, 0.0, 0.0, 0.0),
              List.of(0.0, 0.0, 1.0, 0.0, 0.0),
              List.of(1.0, 0.0, 0.0, 0.0, 0.0)),
          Method.MVA);

  private static UnreliableNetwork hub(int jobs, double mttf, double mttr) {
    Server hub = Server.of("").withOutages(mttf, mttr);
    return UnreliableNetwork.of(
        jobs, hub, hub.withVisits(0.4).withUnitCost(5), hub.withVisits(0.6).withUnitCost(2));
  }

  @Test
  void reproducesThePapersThreeExamples() {
    assertThat(PAPER.servers().stream().mapToDouble(Server::visits).toArray())
        .containsExactly(new double[] {1, 0.2, 0.5, 0.5, 0.3}, within(1e-12));
    assertThat(PAPER.leastCost(0.5).cost()).isCloseTo(177.204, within(1e-3));
    assertThat(PAPER.leastCost(0.5).serviceRatesPerSecond().get(0)).isCloseTo(5.997, within(1e-3));
    assertThat(PAPER.mostThroughput(177.2046).throughputPerSecond()).isCloseTo(0.5, within(1e-6));
    NetworkResult quick = PAPER.leastResponse(4, 0.5, 200);
    assertThat(quick.servers().get(4).meanResponseSeconds()).isCloseTo(7.0222, within(1e-4));
    assertThat(quick.cost()).isCloseTo(200, within(1e-6));
  }

  /** The exact figures are from a sparse LU solution of the generator, with SciPy. */
  @ParameterizedTest
  @CsvSource({"1, 10, 1, 3.7716, 2", "1, 10, 8, 1.3239, 55", "100, 60, 5, 342.5775, 97"})
  void theDefaultHoldsWhereThePublishedMethodFails(
      double speed, double mttf, double mttr, double exact, double percentLow) {
    UnreliableNetwork network = hub(10, mttf, mttr);
    List<Double> rates = List.of(6 * speed, 2 * speed, 3 * speed);

    assertThat(network.solve(rates).throughputPerSecond()).isCloseTo(exact, within(1e-4));
    assertThat(network.withMethod(Method.MVA).solve(rates).throughputPerSecond() / exact)
        .isCloseTo(1 - percentLow / 100, within(0.005));
    assertThat(network.withMethod(Method.WEIGHTED).solve(rates).throughputPerSecond())
        .isCloseTo(exact, withinPercentage(10));
  }

  @Test
  void rareLongOutagesCostTheirShareOfTimeHoweverManyServersThereAre() {
    Server server = Server.of("").withOutages(1e6, 1e3);
    NetworkResult result =
        new UnreliableNetwork(500, Collections.nCopies(300, server), List.of(), Method.AUTO)
            .solve(Collections.nCopies(300, 1e4));

    assertThat(result.method()).isEqualTo(Method.WEIGHTED);
    assertThat(result.throughputPerSecond())
        .isCloseTo(1e4 * 500 / 799 * Math.pow(server.availability(), 300), withinPercentage(0.1));
  }

  @ParameterizedTest
  @CsvSource({"0.001", "1", "1000"})
  void aLoneServerWorksWheneverItIsUp(double mttr) {
    for (Method method : List.of(Method.WEIGHTED, Method.EXACT)) {
      UnreliableNetwork network =
          UnreliableNetwork.of(7, Server.of("").withOutages(3 * mttr, mttr)).withMethod(method);
      assertThat(network.solve(List.of(4.0)).throughputPerSecond()).isCloseTo(3, within(1e-6));
      assertThat(network.leastResponse(0, 3, 9).cost()).isCloseTo(4, within(1e-5));
    }
  }

  @Property(tries = 50, seed = "1")
  void withoutFailuresTheChainHasProductFormWhateverTheVisits(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    UnreliableNetwork network =
        UnreliableNetwork.of(
            random.nextInt(1, 7),
            random
                .ints(4, 1, 9)
                .mapToObj(v -> Server.of("").withVisits(v * v))
                .toArray(Server[]::new));
    List<Double> rates = random.doubles(4, 1, 5).boxed().toList();

    assertThat(network.withMethod(Method.EXACT).solve(rates).throughputPerSecond())
        .isCloseTo(
            network.withMethod(Method.WEIGHTED).solve(rates).throughputPerSecond(),
            withinPercentage(1e-4));
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "WEIGHTED"})
  void noDivisionOfTheBudgetOnAGridBeatsTheSearch(Method method) {
    UnreliableNetwork network = hub(4, 60, 5).withMethod(method);
    NetworkResult best = network.mostThroughput(1000);
    NetworkResult quick = network.leastResponse(1, 0.8 * best.throughputPerSecond(), 1000);

    assertThat(best.cost()).isCloseTo(1000, within(1e-6));
    assertThat(network.leastCost(best.throughputPerSecond()).cost()).isCloseTo(1000, within(0.1));
    assertThat(quick.cost()).isCloseTo(1000, within(1e-6));
    assertThat(quick.throughputPerSecond() / best.throughputPerSecond())
        .isCloseTo(0.8, within(1e-6));
    for (double first = 50; first < 1000; first += 50) {
      for (double second = 50; first + second < 1000; second += 50) {
        NetworkResult other =
            network.solve(List.of(first, second / 5, (1000 - first - second) / 2));
        assertThat(other.throughputPerSecond()).isLessThan(best.throughputPerSecond() * 1.0001);
        if (other.throughputPerSecond() >= quick.throughputPerSecond()) {
          assertThat(other.servers().get(1).meanResponseSeconds())
              .isGreaterThan(quick.servers().get(1).meanResponseSeconds());
        }
      }
    }
  }

  @Test
  void theDefaultReachesAThroughputThatThePublishedMethodCallsImpossible() {
    UnreliableNetwork network = hub(6, 60, 5);

    assertThatThrownBy(() -> network.withMethod(Method.MVA).leastCost(300))
        .hasMessageStartingWith("throughputPerSecond must be below 7.2,");
    assertThat(network.leastCost(300).throughputPerSecond()).isCloseTo(300, within(1e-5));
    assertThatThrownBy(() -> network.leastCost(1e12)).hasMessageContaining("must be below");
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "WEIGHTED", "MVA"})
  void aSpeedUpBuysOnlyWhatIsShort(Method method) {
    UnreliableNetwork network = hub(6, 100, 0.1).withMethod(method);
    List<Double> present = List.of(900.0, 20.0, 900.0);
    NetworkResult result = network.leastCostSpeedUp(present, 100);

    assertThat(result.throughputPerSecond()).isCloseTo(100, within(1e-5));
    assertThat(result.serviceRatesPerSecond()).startsWith(900.0).endsWith(900.0);
    assertThat(network.leastCostSpeedUp(present, 10).serviceRatesPerSecond()).isEqualTo(present);
  }

  @Test
  void optimisesAHundredServers() {
    UnreliableNetwork network =
        UnreliableNetwork.of(
            100,
            IntStream.range(0, 100)
                .mapToObj(i -> Server.of("").withOutages(600, 5).withUnitCost(1 + i % 9))
                .toArray(Server[]::new));
    NetworkResult result = network.leastCost(50);
    double evenRate =
        result.cost() / network.servers().stream().mapToDouble(Server::unitCost).sum();

    assertThat(result.throughputPerSecond()).isCloseTo(50, within(1e-5));
    assertThat(network.solve(Collections.nCopies(100, evenRate)).throughputPerSecond())
        .isLessThan(50);
    assertThatThrownBy(() -> network.withMethod(Method.EXACT).leastCost(50))
        .hasMessageContaining("limited to 20000 states");
  }
}
