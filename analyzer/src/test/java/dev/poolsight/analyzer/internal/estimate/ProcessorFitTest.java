package dev.poolsight.analyzer.internal.estimate;

import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static dev.poolsight.analyzer.internal.attribution.Attributed.wave;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.attribution.Attributed;
import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.model.Station;
import org.junit.jupiter.api.Test;

class ProcessorFitTest {
  @Test
  void variedLoadSplitsIdleCostFromTheRequests() {
    Station cpu =
        fit(new Scraped(5).then(120, at -> requests(wave(at), 0.05) + cpu(0.5 + 0.004 * wave(at))));

    assertThat(cpu.backgroundBusy()).isCloseTo(0.5, within(1e-6));
    assertThat(cpu.ownSeconds()).isCloseTo(0.004, within(1e-6));
  }

  @Test
  void flatLoadChargesNearlyAllToRequestsAndIsLessSureWhenTheCoresAreQuiet() {
    Station busy = fit(new Scraped(5).then(120, requests(100, 0.05) + cpu(1)));
    Station quiet = fit(new Scraped(5).then(120, requests(100, 0.05) + cpu(0.05)));

    assertThat(busy.ownSeconds()).isCloseTo(0.01, withinPercentage(5));
    assertThat(quiet.slowError()).isGreaterThan(5 * busy.slowError());
  }

  @Test
  void withNoProcessorTimeThereIsNoStation() {
    assertThat(fit(new Scraped(5).then(120, requests(100, 0.05)))).isNull();
  }

  @Test
  void failuresBearTheirOwnProcessorTimeButNoMoreThanTheyLasted() {
    String failing = requests(4, 0.7) + cpu(1.03) + " failures=96 failure_seconds=";

    assertThat(fit(new Scraped(5).then(120, failing + 24)).ownSeconds())
        .isCloseTo(0.01, withinPercentage(1));
    assertThat(fit(new Scraped(5).then(120, failing + 0.01)).ownSeconds())
        .isCloseTo(0.25, withinPercentage(2));
  }

  @Test
  void fullCoresAreChargedToRequestsHoweverThroughputVaries() {
    Station cpu =
        fit(new Scraped(5).then(120, at -> requests(wave(at), 2) + cpu(1.99 + wave(at) / 1e4)));

    assertThat(cpu.backgroundBusy()).isLessThan(0.05);
    assertThat(cpu.capacityPerSecond()).isCloseTo(75, withinPercentage(1));
  }

  @Test
  void aTotalSinceTheStartSetsNoLimitUntilItOutweighsStartUp() {
    Station later =
        fit(new Scraped(180).then(180, requests(100, 0.05) + cpu(1) + " uptime_seconds=180"));

    assertThat(
            fit(new Scraped(180).then(180, requests(2, 0.006) + cpu(0.1) + " uptime_seconds=180")))
        .isNull();
    // Without a start-up of 40 s the requests took 7.8 ms each, and with none 10 ms.
    assertThat(later.ownSeconds() * Math.exp(-later.fastError())).isLessThan(0.0078);
    assertThat(later.ownSeconds() * Math.exp(later.slowError())).isGreaterThan(0.0097);
  }

  private static String cpu(double busy) {
    return " cores=2 cpu_seconds=" + busy;
  }

  private static Station fit(Scraped scraped) {
    Attributed seen = Attributed.of(scraped);
    return ProcessorFit.fit(seen.times(), seen.intervals(), 2);
  }
}
