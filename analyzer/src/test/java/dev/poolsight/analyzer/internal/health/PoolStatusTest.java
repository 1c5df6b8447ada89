package dev.poolsight.analyzer.internal.health;

import static dev.poolsight.analyzer.internal.health.Scraped.DB;
import static dev.poolsight.analyzer.internal.health.Scraped.NO_HINTS;
import static dev.poolsight.analyzer.internal.health.Scraped.WEB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PoolStatusTest {
  private static final String CALM =
      "db.size=10 db.open=10 db.busy=2 db.waiting=0 db.completions=100 db.hold_seconds=2 ";
  private static final String FULL = CALM + "db.busy=10 db.hold_seconds=10 ";

  private static PoolStatus status(PoolInfo pool, Scraped... replicas) {
    List<Observations.Replica> live =
        IntStream.range(0, replicas.length).mapToObj(i -> replicas[i].replica("r" + i)).toList();
    Observations seen = new Observations(List.of(pool), live, false, 0);
    return PoolStatus.of(
        pool, live, NO_HINTS, false, ServiceHealth.of(seen, live, NO_HINTS, List.of(), Map.of()));
  }

  @Test
  void busyIsByLittlesLawWhereTheGaugeAgreesWithinItsNoise() {
    PoolStatus status = status(DB, new Scraped(5).then(60, CALM + "db.busy=3"));

    assertThat(status.busy()).isCloseTo(2, within(1e-9));
    assertThat(status.utilisation()).isCloseTo(0.2, within(1e-9));
    assertThat(status.overwhelmed()).isFalse();
  }

  @Test
  void replicasGiveTheSmallestSizeAndTheSumOfTheirQueues() {
    PoolStatus status =
        status(
            DB,
            new Scraped(5).then(60, FULL + "db.waiting=4"),
            new Scraped(5).then(60, CALM + "db.size=20 db.waiting=1"));

    assertThat(status.size()).isEqualTo(10);
    assertThat(status.waiting()).isEqualTo(5);
    assertThat(status.fullReplicas()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 15, 30, 60})
  void aGrowingQueueIsMeasured(int scrapeSeconds) {
    Scraped scraped = new Scraped(scrapeSeconds).then(180, at -> FULL + "db.waiting=" + 2 * at);

    assertThat(status(DB, scraped).overwhelmed()).isTrue();
    assertThat(status(DB, scraped).growthPerSecond()).isCloseTo(2, within(1e-9));
  }

  @Test
  void aFullPoolWhoseQueueKeepsClearingIsNotOverwhelmed() {
    Scraped scraped = new Scraped(5).then(55, at -> FULL + "db.waiting=" + at % 10);

    assertThat(status(DB, scraped).overwhelmed()).isFalse();
  }

  @Test
  void aFewWaitersAtASmallPoolWithNoTimerAreChance() {
    String pool = "db.size=2 db.busy=";
    Scraped scraped =
        new Scraped(30).then(180, pool + "1 db.waiting=0").then(90, pool + "2 db.waiting=7");

    assertThat(status(DB, scraped).overwhelmed()).isFalse();
  }

  @Test
  void socketsStandInForTheQueueThatTomcatDoesNotReport() {
    Scraped scraped = new Scraped(5).then(60, at -> "web.size=8 web.busy=8 sockets=" + 3 * at);

    assertThat(status(WEB, scraped).growthPerSecond()).isCloseTo(3, within(1e-9));
  }

  @Test
  void whatCameBeforeAResizeIsLeftOut() {
    Scraped scraped = new Scraped(5).then(60, FULL + "db.waiting=50").then(15, CALM + "db.size=20");

    assertThat(status(DB, scraped).utilisation()).isCloseTo(0.1, within(1e-9));
  }

  @Test
  void slotsThatCompletedWorkDoesNotExplainAreLeaked() {
    assertThat(status(DB, new Scraped(5).then(90, CALM + "db.busy=8")).leakedSlots()).isEqualTo(6);
    assertThat(status(DB, new Scraped(5).then(90, CALM)).leakedSlots()).isZero();
  }

  @Test
  void aBurstJustBeforeOneScrapeIsNoLeak() {
    Scraped scraped = new Scraped(60).then(240, CALM).then(60, CALM + "db.busy=30");

    assertThat(status(DB, scraped).leakedSlots()).isZero();
  }

  @Test
  void silenceIsAStallOnlyAfterSeveralHoldsShouldHaveEnded() {
    String silent = FULL + "db.waiting=5 db.completions=0 db.hold_seconds=0";
    String slow = FULL + "db.completions=0.2";

    assertThat(status(DB, new Scraped(5).then(60, CALM).then(15, silent)).stuck()).isTrue();
    assertThat(status(DB, new Scraped(5).then(60, slow).then(15, silent)).stuck()).isFalse();
  }

  @Test
  void aPoolThatOpensNoMoreIsStarvedButOneThatIsGrowingIsNot() {
    String waiting = CALM + "db.busy=1 db.waiting=30 db.open=";

    assertThat(status(DB, new Scraped(5).then(30, waiting + 1)).starvedOpen()).isEqualTo(1);
    assertThat(status(DB, new Scraped(5).then(30, at -> waiting + at / 5)).stuck()).isFalse();
  }
}
