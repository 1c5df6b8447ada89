package dev.poolsight.analyzer.internal.attribution;

import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static dev.poolsight.analyzer.internal.health.Scraped.JOBS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.analyzer.internal.health.Scraped;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class PoolTopologyTest {
  @Test
  void anExecutorWhoseTasksAreTheRequestsUnderWayIsTheirInnerPool() {
    assertThat(inner(at -> requests(60, 0.2) + tasks(queued(at)) + " web.busy=" + (9 + queued(at))))
        .isTrue();
  }

  @Test
  void timersAloneShowItWhenTheQueueIsLong() {
    assertThat(inner(at -> requests(60, 1.8) + tasks(100))).isTrue();
  }

  @Test
  void anExecutorThatRequestsOnlyHandWorkToStaysApart() {
    assertThat(inner(at -> requests(60, 0.02) + tasks(queued(at)) + " web.busy=1")).isFalse();
  }

  @Test
  void soDoesOneWhoseBacklogMatchesTheirNumberByChance() {
    assertThat(inner(at -> requests(60, 0.3) + tasks(queued(at)) + " web.busy=18")).isFalse();
  }

  private static int queued(int seconds) {
    return seconds / 15 % 3 * 5;
  }

  private static String tasks(int queued) {
    return " jobs.size=8 jobs.completions=60 jobs.busy=8 jobs.waiting=" + queued;
  }

  private static boolean inner(IntFunction<String> readings) {
    return Attributed.of(new Scraped(15).then(300, readings))
        .times()
        .topology()
        .pools()
        .contains(JOBS);
  }
}
