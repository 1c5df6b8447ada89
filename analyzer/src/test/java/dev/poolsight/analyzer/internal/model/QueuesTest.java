package dev.poolsight.analyzer.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueuesTest {
  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.5, 0.9})
  void oneServerIsExactlyMM1(double utilisation) {
    Station core = Station.of(Station.Id.CPU, "web", 1, 0, 0.01, 0);
    Network one =
        Network.of(
            Network.Routing.NESTED,
            1,
            List.of(Station.of(Station.Id.pool("web"), null, 1, 0, 0.01, 0)));

    assertThat(Queues.stretch(core, utilisation)).isCloseTo(1 / (1 - utilisation), within(1e-9));
    assertThat(Queues.length(1, utilisation, 1, Double.POSITIVE_INFINITY))
        .isCloseTo(utilisation * utilisation / (1 - utilisation), within(1e-9));
    assertThat(new Waits(one, 100 * utilisation).waitSeconds(one.top(), 100))
        .isCloseTo(0.01 * utilisation / (1 - utilisation), within(1e-9));
  }

  @Test
  void aFullQueueIsAsLongAsTheRoomAboveIt() {
    assertThat(Queues.length(4, 1, 1, 25)).isCloseTo(25, within(0.01));
  }
}
