package dev.poolsight.analyzer.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NetworkTest {
  /** Each replica completes 100 a second, and one gets 1.5 times an equal share. */
  private static Network uneven(int replicas) {
    Station threads = Station.of(Station.Id.pool("threads"), null, 10, 0, 0.1, 0);
    Skew skew = new Skew("busy", 1.5, Map.of(), 1, List.of(1.0), false);
    return Network.of(Network.Routing.NESTED, replicas, List.of(threads)).withSkew(skew);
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
