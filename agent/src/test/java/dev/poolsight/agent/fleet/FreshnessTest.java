package dev.poolsight.agent.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.store.CheckpointV1;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FreshnessTest {
  private static final long START = 1_800_000_000_000L;
  private static final long STALE_AFTER = 180_000;

  @ParameterizedTest
  @CsvSource({
    "1.0, false, true", // A wrong clock.
    "1.0, true, false", // The agent is behind, and only just keeps pace.
    "3.0, false, false", // A replay.
    "0.5, false, false" // A pipeline that falls behind.
  })
  void oldTimestampsAreCurrentOnlyWhenTheyKeepStepWithOurClock(
      double speed, boolean backlog, boolean current) {
    Freshness freshness = new Freshness();
    long now = START;
    for (int i = 0; i < 60; i++) {
      now += 15_000;
      freshness.heard(START - 7_200_000 + (long) (speed * (now - START)), now, backlog);
    }
    assertThat(freshness.currentUntilMillis(STALE_AFTER) > now).isEqualTo(current);
  }

  @Test
  void aFrozenExporterGoesStaleThoughItKeepsSending() {
    Freshness freshness = new Freshness();
    for (int i = 0; i < 60; i++) {
      freshness.heard(START, START + i * 15_000L, false);
    }
    assertThat(freshness.currentUntilMillis(STALE_AFTER)).isEqualTo(START + STALE_AFTER);
  }

  @Test
  void oneLongSilenceDoesNotPassForTheScrapeInterval() {
    Freshness freshness = new Freshness();
    for (long at : new long[] {0, 15_000, 30_000, 3_000_000}) {
      freshness.heard(START + at, START + at, false);
    }
    assertThat(freshness.currentUntilMillis(STALE_AFTER))
        .isEqualTo(START + 3_000_000 + STALE_AFTER);
  }

  @Property(seed = "1", tries = 100)
  void aSteadyServiceMayMissOneScrapeWhateverItsIntervalEvenAcrossRestarts(
      @ForAll @IntRange(min = 1, max = 1200) int seconds) {
    Freshness freshness = new Freshness();
    long now = START;
    for (int i = 0; i < 5; i++) {
      now += seconds * 1000L;
      byte[] stored = freshness.checkpoint(1).toBytes();
      freshness = new Freshness();
      freshness.restore(CheckpointV1.fromBytes(stored));
      freshness.heard(now, now, false);
    }
    assertThat(freshness.currentUntilMillis(STALE_AFTER) - now)
        .isBetween(2000L * seconds, Math.max(STALE_AFTER, 3000L * seconds));
  }
}
