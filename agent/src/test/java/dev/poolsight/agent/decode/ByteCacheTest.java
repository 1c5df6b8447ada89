package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.decode.wire.ByteCache;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ByteCacheTest {
  private final ByteCache<String> cache = new ByteCache<>();
  private int misses;

  @Test
  void itNeverGivesAnotherKeysValueThroughGrowingAndStartingAfresh() {
    Random random = new Random(1);

    for (int i = 0; i < 200_000; i++) {
      int key = random.nextInt(1 + random.nextInt(100_000));
      String text = "x".repeat(key % 300) + (key % 7 == 0 ? "" : key);
      assertThat(look(text)).isEqualTo(text);
    }

    assertThat(misses).isBetween(50_000, 190_000);
  }

  @Test
  void aSteadyFleetIsDecodedOnce() {
    for (int round = 0; round < 50; round++) {
      for (int pod = 0; pod < 3_000; pod++) {
        look("pod-" + pod);
      }
    }

    assertThat(misses).isLessThan(3_100);
  }

  @Test
  void departedReplicasDoNotPileUp() {
    int most = 0;

    for (int hour = 0; hour < 100; hour++) {
      for (int scrape = 0; scrape < 60 * 100; scrape++) {
        look("pod-" + hour + "-" + scrape % 100);
        most = Math.max(most, cache.size());
      }
    }

    assertThat(most).isLessThan(600);
    assertThat(misses).isLessThan(2 * 100 * 100);
  }

  private String look(String text) {
    byte[] bytes = ("<" + text + ">").getBytes(UTF_8);
    String found = cache.get(bytes, 1, bytes.length - 1);
    if (found != null) {
      return found;
    }
    misses++;
    return cache.put(bytes, 1, bytes.length - 1, text);
  }
}
