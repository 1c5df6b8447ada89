package dev.poolsight.analyzer.internal.attribution;

import static dev.poolsight.analyzer.internal.attribution.Attributed.borrows;
import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static dev.poolsight.analyzer.internal.attribution.Attributed.wave;
import static dev.poolsight.analyzer.internal.health.Scraped.DB;
import static dev.poolsight.analyzer.internal.health.Scraped.WEB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.health.Scraped;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackgroundUseTest {
  private static final String CALM = requests(100, 0.1) + borrows(100, 1);
  private static final String WITH_JOB = requests(100, 0.1) + borrows(110, 5);

  @ParameterizedTest
  @ValueSource(ints = {5, 15, 60})
  void variedLoadShowsASteadyJobAsTheIntercept(int scrapeSeconds) {
    Random random = new Random(1);
    TimeAttribution times =
        times(
            new Scraped(scrapeSeconds)
                .then(
                    300,
                    at -> {
                      double load = wave(at * 2 / 5);
                      return requests(load, 0.2)
                          + borrows(load + 1, 0.01 * load + 2 + 0.02 * random.nextGaussian());
                    }));

    assertThat(times.backgroundSlots(DB)).isCloseTo(2, within(0.15));
  }

  @Test
  void flatLoadShowsMoreCallersInThePoolThanThereAreRequests() {
    TimeAttribution times = times(new Scraped(5).then(120, requests(50, 0.02) + borrows(60, 5)));

    assertThat(times.backgroundSlots(DB)).isCloseTo(5 - 1, within(1e-9));
  }

  @Test
  void aRequestThatHoldsSeveralSlotsIsNotBackgroundWork() {
    TimeAttribution times =
        times(
            new Scraped(5)
                .then(
                    120, at -> requests(wave(at), 0.02) + borrows(3 * wave(at), 0.05 * wave(at))));

    assertThat(times.backgroundSlots(DB)).isZero();
  }

  @Test
  void aSlowdownThatLowersThroughputIsNotBackgroundWork() {
    // Six callers in a closed loop: the pool is about as busy at any throughput.
    TimeAttribution times =
        times(
            new Scraped(5)
                .then(
                    120,
                    at -> {
                      double load = 200.0 - at;
                      return requests(load, 6 / load) + borrows(load, 6 - 0.005 * load);
                    }));

    assertThat(times.backgroundSlots(DB)).isZero();
  }

  @Test
  void aGaugeThatIsOftenFullAtHighLoadIsNotBackgroundWork() {
    Random random = new Random(1);
    TimeAttribution times =
        times(
            new Scraped(1)
                .then(
                    300,
                    at -> {
                      double load = wave(at);
                      long inside = random.doubles(200).filter(u -> u < 0.1 * load / 200).count();
                      return requests(load, 0.11)
                          + " db.size=10 db.busy="
                          + Math.min(10, inside)
                          + " db.waiting="
                          + Math.max(0, inside - 10);
                    }));

    assertThat(times.backgroundSlots(DB)).isZero();
  }

  @Test
  void noiseAloneIsHardlyEverBackgroundWork() {
    Random random = new Random(1);
    long found =
        IntStream.range(0, 200)
            .mapToObj(
                unused ->
                    times(
                        new Scraped(15)
                            .then(
                                300,
                                at -> {
                                  double hold = 0.02 * (1 + 0.1 * random.nextGaussian());
                                  double own = 0.02 * (1 + 0.1 * random.nextGaussian());
                                  return requests(wave(at), hold + own)
                                      + borrows(wave(at), wave(at) * hold);
                                })))
            .filter(times -> times.backgroundSlots(DB) > 0)
            .count();

    assertThat(found).isLessThanOrEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 15, 60})
  void aJobThatStartsAtFlatLoadIsNotBookedAsTheRequestsVisits(int scrapeSeconds) {
    // The pool never holds more callers than there are requests, so only the step shows it.
    TimeAttribution times = times(new Scraped(scrapeSeconds).then(120, CALM).then(180, WITH_JOB));

    assertThat(times.backgroundSlots(DB)).isCloseTo(4, within(1e-6));
    assertThat(times.visits(times.total(), WEB, DB)).isCloseTo(1, within(1e-6));
    assertThat(times.ownSeconds(times.total(), DB)).isCloseTo(0.01, within(1e-6));
    assertThat(times.ownSeconds(times.total(), WEB)).isCloseTo(0.09, within(1e-6));
  }

  @Test
  void aJobThatHasEndedLeavesNoTrace() {
    TimeAttribution times =
        times(new Scraped(5).then(100, CALM).then(150, WITH_JOB).then(40, CALM));

    assertThat(times.backgroundSlots(DB)).isZero();
    assertThat(times.ownSeconds(times.total(), DB)).isCloseTo(0.01, within(1e-6));
  }

  @Test
  void aFloodThatRequestsQueueBehindTakesThePoolButNoMore() {
    TimeAttribution times =
        times(
            new Scraped(5)
                .then(100, CALM)
                .then(100, requests(5, 10) + borrows(50, 11.5) + " db.wait_seconds=490"));

    assertThat(times.backgroundSlots(DB)).isEqualTo(10);
    assertThat(times.visits(times.total(), WEB, DB)).isCloseTo(1, within(1e-6));
  }

  @Test
  void timeThatRequestsSpendTooIsASlowdownOrANewMix() {
    assertThat(
            times(new Scraped(5).then(120, CALM).then(120, requests(100, 0.14) + borrows(100, 5)))
                .backgroundSlots(DB))
        .isZero();
    assertThat(
            times(new Scraped(5).then(120, CALM).then(120, requests(100, 0.125) + borrows(300, 5)))
                .backgroundSlots(DB))
        .isZero();
  }

  @Test
  void requestsThatBorrowAndThenFailOrHangAreNotBackgroundWork() {
    String few = requests(2, 0.1) + borrows(100, 1);

    assertThat(
            times(new Scraped(5).then(120, CALM).then(120, few + " failures=98 failure_seconds=1"))
                .backgroundSlots(DB))
        .isZero();
    assertThat(
            times(new Scraped(5).then(120, CALM + " web.busy=10").then(20, few + " web.busy=200"))
                .backgroundSlots(DB))
        .isZero();
  }

  @Test
  void slotsThatCreepUpOnAGaugeAreHeldAndAStepIsAJob() {
    String light = requests(50, 0.02) + " db.size=40 db.busy=";
    TimeAttribution leak = times(new Scraped(5).then(300, at -> light + (1 + at / 10)));
    TimeAttribution job = times(new Scraped(5).then(100, light + 1).then(200, light + 20));

    assertThat(leak.backgroundSlots(DB)).isZero();
    assertThat(leak.heldSlots(DB)).isGreaterThan(10);
    assertThat(job.backgroundSlots(DB)).isGreaterThan(10);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3})
  void aGaugeThatNeverFallsAsLowAsTheTimerAllowsShowsAHolder(int held) {
    // Readings of 0, 1 and 2 by turns, whose mean is what the timer gives.
    TimeAttribution times =
        times(new Scraped(5).then(300, at -> CALM + " db.busy=" + (held + at / 5 % 3)));

    assertThat(times.heldSlots(DB)).isEqualTo(held);
    assertThat(times.backgroundSlots(DB)).isZero();
  }

  @Test
  void aTimerThatSumsToMoreThanThePoolCanHoldGivesWayToTheGauge() {
    TimeAttribution times =
        times(new Scraped(5).then(120, requests(1, 0.2) + borrows(2, 39) + " db.busy=6"));

    assertThat(times.busy(times.total(), DB)).isCloseTo(6, within(1e-9));
    assertThat(times.backgroundSlots(DB)).isBetween(5.0, 6.0);
  }

  private static TimeAttribution times(Scraped scraped) {
    return Attributed.of(scraped).times();
  }
}
