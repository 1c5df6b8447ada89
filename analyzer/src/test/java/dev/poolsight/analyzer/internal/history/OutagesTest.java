package dev.poolsight.analyzer.internal.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.observe.Observations;
import org.junit.jupiter.api.Test;

class OutagesTest {
  @Test
  void pausesAndRestartsAreCountedOnceHoweverTheWindowIsCut() {
    Observations seen =
        new Scraped(10)
            .then(100, at -> "gc_pauses=0.1 gc_pause_seconds=0.02 uptime_seconds=" + (1000 + at))
            .then(100, at -> "uptime_seconds=" + (at - 5))
            .observations();
    Outages whole = Outages.NONE.plus(seen, Long.MIN_VALUE, Long.MAX_VALUE);

    assertThat(whole).isEqualTo(new Outages(200, 10, whole.pauseSeconds(), 1, 0));
    assertThat(whole.pauseSeconds()).isCloseTo(2, within(1e-9));
    assertThat(Outages.NONE.plus(seen, Long.MIN_VALUE, 100_000).plus(seen, 100_000, Long.MAX_VALUE))
        .isEqualTo(whole);
  }
}
