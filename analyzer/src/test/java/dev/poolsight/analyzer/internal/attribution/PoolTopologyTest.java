package dev.poolsight.analyzer.internal.attribution;

import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static dev.poolsight.analyzer.internal.attribution.Attributed.wave;
import static dev.poolsight.analyzer.internal.health.Scraped.JOBS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import java.util.List;
import java.util.Map;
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
  void anExecutorThatRequestsOnlyHandWorkToIsNotAwaited() {
    assertThat(inner(at -> requests(60, 0.02) + tasks(queued(at)) + " web.busy=1")).isFalse();
  }

  @Test
  void norIsOneWhoseBacklogMatchesTheirNumberByChance() {
    assertThat(inner(at -> requests(60, 0.3) + tasks(queued(at)) + " web.busy=18")).isFalse();
  }

  @Test
  void steadyLoadDecidesNothingAndLeansByWhetherTheRatioIsWhole() {
    assertThat(link(at -> requests(50, 0.02) + timed(100), Map.of()))
        .matches(link -> link.followsRequests() && !link.decided());
    assertThat(link(at -> requests(50, 0.02) + timed(37), Map.of()))
        .matches(link -> !link.followsRequests() && !link.decided());
  }

  @Test
  void varyingLoadDecidesEitherWay() {
    assertThat(link(at -> requests(wave(at), 0.02) + timed(0.4 * wave(at)), Map.of()).probability())
        .isEqualTo(1);
    assertThat(link(at -> requests(wave(at), 0.02) + timed(75), Map.of()).probability()).isZero();
  }

  @Test
  void anExecutorThatAlsoDoesOtherWorkStillFollows() {
    assertThat(link(at -> requests(wave(at), 0.02) + timed(60 + wave(at)), Map.of()).probability())
        .isEqualTo(1);
  }

  @Test
  void aDecisionStandsUntilTheDataSpeakAgainstIt() {
    Map<String, Link> found = Map.of("jobs", new Link(Link.Kind.FIRE_AND_FORGET, 1, Map.of()));

    assertThat(link(at -> requests(50, 0.02) + timed(37), found).probability()).isEqualTo(1);
    assertThat(link(at -> requests(wave(at), 0.02) + timed(37), found).probability()).isZero();
  }

  private static String timed(double perSecond) {
    return " jobs.size=20 jobs.completions=" + perSecond + " jobs.hold_seconds=" + perSecond / 10;
  }

  private static Link link(IntFunction<String> readings, Map<String, Link> remembered) {
    Observations seen = new Scraped(15).then(300, readings).observations();
    List<ServiceInterval> intervals = ServiceSeries.of(seen).intervals();
    return PoolTopology.forest(
            seen.pools(), intervals, ServiceInterval.sum(intervals), Scraped.NO_HINTS, remembered)
        .get(0)
        .links()
        .get("jobs");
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
            .heldRatio(Scraped.WEB, JOBS)
        > 0;
  }
}
