package dev.poolsight.agent.stream.backlog;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AssessmentPacerTest {
  private static final long NOW = 1_000_000;

  private final AssessmentPacer pacer = new AssessmentPacer();

  @Test
  void aSmallFleetWaitsHalfASecondAndALargeOneSeven() {
    pacer.tick(NOW, false, false);
    assertThat(pacer.allows("task", NOW - 400, 0, NOW)).isFalse();
    assertThat(pacer.allows("task", NOW - 500, 0, NOW)).isTrue();

    pacer.spent(0, 2_000_000_000);
    long later = NOW + 60_000;
    pacer.tick(later, false, false);
    assertThat(pacer.allows("task", later - 6_000, 0, later)).isFalse();
    assertThat(pacer.allows("task", later - 7_000, 0, later)).isTrue();
  }

  @Test
  void inABacklogAssessingTakesATenthOfTheTime() {
    long spentMillis = 0;
    for (long now = NOW; now < NOW + 100_000; now += 200) {
      pacer.tick(now, true, true);
      while (pacer.allows("task", 0, 0, now)) {
        pacer.spent(5_000_000, 5_000_000);
        spentMillis += 5;
      }
    }
    assertThat(spentMillis).isBetween(9_000L, 11_000L);
  }

  @Test
  void theTaskThatHasWaitedLongestGoesFirst() {
    pacer.tick(NOW, false, false);
    assertThat(pacer.allows("starved", NOW - 20_000, 0, NOW)).isTrue();
    assertThat(pacer.allows("other", NOW - 9_000, 0, NOW)).isFalse();
    pacer.idle("starved");
    assertThat(pacer.allows("other", NOW - 9_000, 0, NOW)).isTrue();
  }
}
