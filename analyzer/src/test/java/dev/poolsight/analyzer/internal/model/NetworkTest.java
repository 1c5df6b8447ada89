package dev.poolsight.analyzer.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NetworkTest {
  /** Each replica completes 100 a second, and one gets 1.5 times an equal share. */
  private static Network uneven(int replicas) {
    Station threads = Station.of(Station.Id.pool("threads"), null, 10, 0, 0.1, 0);
    Skew skew = new Skew("busy", 1.5, Map.of(), 1, List.of(1.0), false);
    return Network.of(Network.Routing.NESTED, replicas, List.of(threads)).withSkew(skew);
  }

  @Test
  void aMixAsksEachStationForWhatItsClassesUse() {
    // Half the requests take a connection for 40 ms, and the other half none.
    Station db = new Station(Station.Id.pool("db"), "threads", 4, 0, 0.5, 0.04, 1, 0, 0, 0);
    Station threads = Station.of(Station.Id.pool("threads"), null, 500, 0, 0.001, 0);
    List<RequestClass> classes =
        List.of(
            new RequestClass("/buy", 0.5, Map.of(db.id(), new RequestClass.Demand(2, 2, 0))),
            new RequestClass("/look", 0.5, Map.of(db.id(), new RequestClass.Demand(0, 0, 0))));
    Network network = Network.of(Network.Routing.NESTED, 1, List.of(threads, db));

    assertThat(network.capacityPerSecond()).isCloseTo(200, within(1e-6));
    assertThat(new Mix(classes, Map.of()).apply(network, List.of(0.8, 0.2)).capacityPerSecond())
        .isCloseTo(125, within(1e-6));
  }

  @Test
  void replicasMultiplyTheirOwnStationsButNotASharedOne() {
    Network own = uneven(3).withSkew(null);
    Network locked = own.with(Station.of(Station.Id.hidden("threads"), "threads", 1, 0, 0.02, 0));

    assertThat(own.capacityPerSecond()).isCloseTo(300, within(1e-6));
    assertThat(locked.capacityPerSecond()).isCloseTo(50, within(0.1));
    assertThat(locked.solved().limit()).isEqualTo(Station.Id.hidden("threads"));
  }

  @Test
  void theIntervalSpansEveryExplanationUnderAWhatIf() {
    Network plain = uneven(1).withSkew(null);
    Network locked = plain.with(Station.of(Station.Id.hidden("threads"), "threads", 1, 0, 0.01, 0));
    List<Explanation> doubled =
        Stream.of(
                Explanation.certain(plain).weighted(0.7), Explanation.certain(locked).weighted(0.3))
            .map(each -> each.with(Map.of("threads", 20), 1))
            .toList();

    CapacityInterval interval =
        CapacityInterval.of(
            doubled, new ObservedRange(100, 50, Double.POSITIVE_INFINITY, false, 0, 0));

    assertThat(interval.estimate()).isCloseTo(200, within(1e-6));
    assertThat(interval.low()).isBetween(90.0, 100.0);
  }

  @Test
  void theLastReplicaCarriesAllItCanWhateverItsShareWas() {
    assertThat(uneven(2).withOneReplicaLost().capacityPerSecond()).isCloseTo(100, within(1e-9));
  }

  @Test
  void fewerReplicasShareTheRequestsInTheSameProportions() {
    // Shares of 3/8 and 5/24 become 9/14 and 5/14.
    assertThat(uneven(4).withReplicas(2).capacityPerSecond())
        .isCloseTo(100 * 14 / 9.0, within(1e-9));
  }

  @Test
  void theOthersTakeOverALostReplicasShareInProportion() {
    // Shares of 1/2, 1/4 and 1/4 become 2/3 and 1/3.
    assertThat(uneven(3).withOneReplicaLost().capacityPerSecond()).isCloseTo(150, within(1e-9));
  }
}
