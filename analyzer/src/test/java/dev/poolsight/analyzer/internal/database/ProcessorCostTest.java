package dev.poolsight.analyzer.internal.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.series.Borrows;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ProcessorCostTest {
  private final Random random = new Random(1);

  private List<ProcessorCost> costs(Traffic busyCores, double connections, Borrows... clients) {
    Database database =
        Traffic.constant(1)
            .database("db", connections, busyCores.scattered(random, 0.1).scraped(5, 3));
    return ProcessorCost.of(database, List.of(clients));
  }

  @Test
  void loadsThatVaryShowEachClientsCostWhateverTheirHolds() {
    Traffic light = Traffic.poisson(random, 50, 200, 100);
    Traffic heavy = Traffic.poisson(random, 40, 10);
    List<ProcessorCost> costs =
        costs(
            light.times(0.002).plus(heavy.times(0.02)).plus(Traffic.constant(0.04)),
            22,
            light.borrows(0.05, 10),
            heavy.borrows(0.025, 10));
    assertThat(costs.get(0).seconds()).isCloseTo(0.002, withinPercentage(15));
    assertThat(costs.get(1).seconds()).isCloseTo(0.02, withinPercentage(15));
  }

  @Test
  void clientsThatAreNotSeenAreBackgroundAndNotCost() {
    Traffic load = Traffic.poisson(random, 40, 120, 80);
    ProcessorCost cost =
        costs(load.times(0.005).plus(Traffic.constant(0.6)), 40, load.borrows(0.03, 10)).get(0);
    assertThat(cost.seconds()).isCloseTo(0.005, withinPercentage(20));
  }

  @Test
  void underAFlatLoadABorrowCostsNoMoreThanItsHold() {
    ProcessorCost cost =
        costs(Traffic.constant(3), 12, Traffic.constant(50).borrows(0.004, 10)).get(0);
    assertThat(cost.seconds()).isLessThan(0.005);
  }

  @Test
  void coresThatOtherWorkFillsAreNotChargedToClientsWhoseLoadsCancelOut() {
    Traffic day = Traffic.poisson(random, 10, 30);
    Traffic night = Traffic.poisson(random, 30, 10);
    assertThat(costs(Traffic.constant(3.9), 30, day.borrows(0.005, 10), night.borrows(0.005, 10)))
        .allMatch(cost -> cost.seconds() < 0.01 && cost.fastError() > 0.2);
  }

  @Test
  void theDoubtShrinksAsTheCoresFill() {
    Traffic load = Traffic.poisson(random, 90, 100);
    ProcessorCost light = costs(load.times(0.004), 12, load.borrows(0.05, 10)).get(0);
    ProcessorCost full = costs(load.times(0.038), 12, load.borrows(0.05, 10)).get(0);
    assertThat(light.fastError()).isGreaterThan(0.15);
    assertThat(full.fastError()).isLessThan(0.05);
  }

  @Test
  void anIdleClientHasNoCostAndSpoilsNoOthers() {
    Traffic load = Traffic.poisson(random, 40, 120, 80);
    List<ProcessorCost> costs =
        costs(load.times(0.005), 22, Traffic.constant(0).borrows(0.01, 10), load.borrows(0.01, 10));
    assertThat(costs.get(0).isKnown()).isFalse();
    assertThat(costs.get(1).seconds()).isCloseTo(0.005, withinPercentage(10));
  }
}
