package dev.poolsight.analyzer.internal.health;

import static dev.poolsight.analyzer.internal.health.Scraped.NO_HINTS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.analyzer.internal.health.Trouble.Impact;
import dev.poolsight.analyzer.internal.health.Trouble.Kind;
import dev.poolsight.analyzer.internal.observe.Observations;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServiceHealthTest {
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @ValueSource(ints = {5, 15, 30, 60})
  @interface AtEveryScrapeInterval {}

  /** 50 requests a second of 40 ms each, half of it on a connection. */
  private static final String BARE = "requests=50 request_seconds=2 failures=0 in_flight=2 ";

  private static final String THREADS = "web.size=200 web.busy=2 sockets=10 ";
  private static final String POOL =
      "db.size=10 db.open=10 db.busy=1 db.waiting=0 db.completions=50 db.hold_seconds=1 db.rejections=0 ";
  private static final String NOTHING_ENDS = "requests=0 request_seconds=0 ";
  private static final String NONE_RETURNED = "db.completions=0 db.hold_seconds=0 ";

  private static ServiceHealth health(Scraped scraped) {
    return health(scraped.observations(), List.of());
  }

  private static ServiceHealth health(Observations seen, List<Trouble> earlier) {
    return ServiceHealth.of(seen, seen.replicas(), NO_HINTS, earlier, Map.of());
  }

  /** Two calm minutes, then something else for half a minute or three scrapes. */
  private static ServiceHealth soonAfter(int scrape, String calm, IntFunction<String> then) {
    return health(
        new Scraped(scrape)
            .then(120, calm)
            .then(Math.max(30, 3 * scrape), at -> calm + then.apply(at)));
  }

  private static Trouble cause(ServiceHealth health, Kind kind) {
    assertThat(health.troubles()).first().extracting(Trouble::kind).isEqualTo(kind);
    return health.troubles().get(0);
  }

  /** No trouble at any scrape of a further ten minutes. */
  private static void staysHealthy(Scraped scraped, int scrape, IntFunction<String> readings) {
    for (int at = scrape; at <= 600; at += scrape) {
      scraped.then(scrape, readings.apply(at));
      assertThat(health(scraped).troubles()).as("after %s s", at).isEmpty();
    }
  }

  @AtEveryScrapeInterval
  void aHangNeedsNoPoolAndNoSize(int scrape) {
    ServiceHealth health = soonAfter(scrape, BARE, at -> NOTHING_ENDS + "in_flight=73");

    Trouble stall = cause(health, Kind.STALLED);
    assertThat(stall.pool()).isNull();
    assertThat(stall.sinceMillis()).isEqualTo(1000L * (120 + scrape));
    assertThat(stall.evidence().baseline().perSecond()).isEqualTo(50);
    assertThat(health.faultyBetween(stall.sinceMillis(), stall.sinceMillis())).isTrue();
    assertThat(health.faultyBetween(60_000, 60_000)).isFalse();
  }

  @Test
  void aSmallCountThatRepeatsByChanceIsNoBound() {
    Scraped steady = new Scraped(60).then(120, BARE + "in_flight=1").then(300, BARE);
    Scraped burst =
        new Scraped(60)
            .then(180, "requests=4 request_seconds=0.4 in_flight=0 sockets=30")
            .then(60, "requests=5 request_seconds=0.4 in_flight=3 sockets=35")
            .then(60, "requests=50 request_seconds=6 in_flight=3 sockets=70");

    assertThat(health(steady).troubles()).isEmpty();
    assertThat(health(burst).troubles()).isEmpty();
  }

  @Test
  void aQueueThatComesAndGoesOrGrowsSlowlyIsNoBatch() {
    Scraped erratic =
        new Scraped(60)
            .then(120, BARE)
            .then(60, BARE + "request_seconds=150 in_flight=220")
            .then(60, BARE + "request_seconds=50 in_flight=10")
            .then(60, BARE + "request_seconds=60 in_flight=70");
    Scraped creeping =
        new Scraped(60)
            .then(60, "requests=12 request_seconds=22 in_flight=22")
            .then(60, "requests=12 request_seconds=40 in_flight=75")
            .then(180, at -> "requests=12 request_seconds=" + 2 * at + " in_flight=" + 3 * at);

    Scraped lingering =
        new Scraped(60)
            .then(60, BARE)
            .then(60, BARE + "request_seconds=64 in_flight=102")
            .then(60, BARE + "request_seconds=80 in_flight=24")
            .then(120, BARE + "request_seconds=8 in_flight=4");

    cause(health(erratic), Kind.SLOW);
    cause(health(lingering), Kind.SLOW);
    assertThat(health(creeping).troubles()).isNotEmpty();
  }

  @Test
  void slowRequestsThatStopAtOneCountAreNoLongPolls() {
    Scraped scraped =
        new Scraped(60)
            .then(60, "requests=4 request_seconds=12 in_flight=12")
            .then(240, "requests=4 request_seconds=30 in_flight=30");

    cause(health(scraped), Kind.OVERLOAD);
  }

  @Test
  void aFewLuckyRequestsAreNoBaseline() {
    Scraped scraped =
        new Scraped(15)
            .then(15, "requests=0.5 request_seconds=0.05 in_flight=0")
            .then(120, "requests=0.5 request_seconds=0.5 in_flight=1");
    Scraped known =
        new Scraped(15)
            .then(150, "requests=0.5 request_seconds=0.05 in_flight=0")
            .then(120, "requests=0.5 request_seconds=0.5 in_flight=1");

    assertThat(health(scraped).troubles()).isEmpty();
    cause(health(known), Kind.SLOW);
  }

  @AtEveryScrapeInterval
  void aQueueThatHasPassedIsNoNeed(int scrape) {
    String calm = BARE + THREADS + POOL;
    String queue = "db.busy=10 db.hold_seconds=10 db.waiting=90 web.busy=100 request_seconds=100";
    Scraped scraped = new Scraped(scrape).then(60, calm).then(120, calm + queue).then(120, calm);

    assertThat(health(scraped).busyFloor("web")).isEqualTo(2);
  }

  @AtEveryScrapeInterval
  void socketsThatPileUpWhileNothingStartsAreAStall(int scrape) {
    cause(
        soonAfter(
            scrape, BARE + "sockets=10 ", at -> NOTHING_ENDS + "in_flight=0 sockets=" + 50 * at),
        Kind.STALLED);
  }

  @Test
  void aQuietServiceThatHangsIsStalledToo() {
    Scraped scraped =
        new Scraped(5)
            .then(200, "requests=0.2 request_seconds=0.01 in_flight=0")
            .then(45, at -> NOTHING_ENDS + "in_flight=" + at / 5);

    cause(health(scraped), Kind.STALLED);
  }

  @AtEveryScrapeInterval
  void aStallThatOutlastsTheWindowKeepsItsStart(int scrape) {
    Scraped scraped = new Scraped(scrape).then(120, BARE);
    List<Trouble> earlier = List.of();
    for (int minutes = 0; minutes < 30; minutes += 2) {
      earlier =
          health(scraped.then(120, NOTHING_ENDS + "in_flight=73").observations(), earlier)
              .troubles();

      assertThat(earlier).extracting(Trouble::sinceMillis).containsExactly(1000L * (120 + scrape));
    }
    assertThat(health(scraped).troubles()).as("alone, they could be streams").isEmpty();
    assertThat(health(scraped.then(120, BARE).observations(), earlier).troubles()).isEmpty();
  }

  @AtEveryScrapeInterval
  void whoHoldsTheSlotsNamesTheCause(int scrape) {
    String calm = BARE + THREADS + POOL;
    String full = "web.busy=200 in_flight=200 db.busy=10 ";
    String timeouts = "failures=40 failure_seconds=200 db.rejections=40 ";
    String working = "request_seconds=200 db.hold_seconds=10 ";

    Trouble hang =
        cause(
            soonAfter(scrape, calm, at -> full + NOTHING_ENDS + NONE_RETURNED + "db.waiting=190"),
            Kind.STALLED);
    assertThat(hang.pool()).isEqualTo("db");
    cause(
        soonAfter(
            scrape,
            calm,
            at ->
                full
                    + NOTHING_ENDS
                    + timeouts
                    + "db.waiting=200 db.completions=2 db.hold_seconds=10"),
        Kind.DEADLOCK);
    cause(
        soonAfter(
            scrape, calm, at -> full + NOTHING_ENDS + timeouts + NONE_RETURNED + "db.waiting=200"),
        Kind.LEAK);
    cause(
        soonAfter(
            scrape,
            calm,
            at ->
                full
                    + NOTHING_ENDS
                    + timeouts
                    + NONE_RETURNED
                    + "db.open=0 db.busy=0 db.waiting=200"),
        Kind.CANNOT_CREATE);
    cause(
        soonAfter(scrape, calm, at -> full + working + "requests=20 db.waiting=260"),
        Kind.SHARED_POOL);
    ServiceHealth overload = soonAfter(scrape, calm, at -> full + working + "db.waiting=190");
    assertThat(overload.troubles()).extracting(Trouble::kind).containsExactly(Kind.OVERLOAD);
    assertThat(overload.faulted()).isFalse();
    assertThat(overload.outages()).isEmpty();
  }

  @AtEveryScrapeInterval
  void threadsThatNeverComeBackAreALeakBeforeTheyRunOut(int scrape) {
    Scraped scraped = new Scraped(scrape).then(240, at -> BARE + THREADS + "web.busy=" + at / 3);

    Trouble leak = cause(health(scraped), Kind.LEAK);
    assertThat(leak.impact()).isEqualTo(Impact.RISK);
    assertThat(leak.evidence().lostSlots()).isEqualTo(78);
  }

  @Test
  void aPoolThatOftenHasAQueueIsNotTakenForASharedOne() {
    String busy =
        "requests=47 request_seconds=17.5 db.size=10 db.completions=47 db.hold_seconds=9.4 db.wait_seconds=7 db.busy=10 ";
    Scraped scraped =
        new Scraped(10)
            .then(
                200,
                at ->
                    busy
                        + (at % 20 == 0
                            ? "db.busy=8 db.waiting=0 in_flight=9"
                            : "db.waiting=14 in_flight=25"))
            .then(100, busy + "db.waiting=14 in_flight=25");

    assertThat(health(scraped).troubles()).extracting(Trouble::kind).containsExactly(Kind.OVERLOAD);
  }

  @Test
  void requestsThatClimbWithNoThreadGaugeMayBeStreams() {
    ServiceHealth health = health(new Scraped(15).then(240, at -> BARE + "in_flight=" + at / 3));

    assertThat(health.troubles()).isEmpty();
    assertThat(health.suspicions()).extracting(Trouble::kind).containsExactly(Kind.LEAK);
  }

  @AtEveryScrapeInterval
  void aCountThatIsPinnedShowsASizeThatNothingReports(int scrape) {
    ServiceHealth health =
        soonAfter(scrape, BARE, at -> "requests=600 request_seconds=24 in_flight=24");

    assertThat(cause(health, Kind.OVERLOAD).evidence().size()).isEqualTo(24);
  }

  @AtEveryScrapeInterval
  void slowRequestsFailuresAndFullCoresAreTrouble(int scrape) {
    cause(
        soonAfter(scrape, BARE, at -> "request_seconds=50 in_flight=" + (45 + at % 7)), Kind.SLOW);
    cause(soonAfter(scrape, BARE, at -> "requests=30 failures=20"), Kind.FAILING);
    cause(
        soonAfter(scrape, BARE + "cores=2 cpu_seconds=1 ", at -> "cpu_seconds=1.99"),
        Kind.CORES_FULL);
  }

  @Test
  void aTaskThatNeverStartsIsARisk() {
    String stuck = "jobs.size=10 jobs.open=2 jobs.busy=2 jobs.waiting=1 jobs.completions=0";

    assertThat(health(new Scraped(15).then(60, stuck)).troubles()).isEmpty();
    assertThat(cause(health(new Scraped(15).then(180, stuck)), Kind.CORE_SIZE).blocking())
        .isFalse();
  }

  @Test
  void aServiceIsAtRiskUntilItsBacklogHasGone() {
    Scraped scraped =
        new Scraped(5)
            .then(60, BARE)
            .then(60, NOTHING_ENDS + "in_flight=73")
            .then(30, "requests=90 request_seconds=73 in_flight=73");

    assertThat(health(scraped).troubled()).isTrue();
    assertThat(health(scraped).faulted()).isFalse();
    assertThat(health(scraped.then(25, BARE)).troubles()).isEmpty();
    assertThat(health(scraped).faultyBetween(100_000, 100_000)).isTrue();
  }

  @Test
  void oneSickReplicaAmongManyIsSeenButSpoilsNoInterval() {
    List<Observations.Replica> replicas = new ArrayList<>();
    for (int i = 0; i < 99; i++) {
      replicas.add(new Scraped(15).then(180, BARE).replica("well" + i));
    }
    replicas.add(
        new Scraped(15).then(120, BARE).then(60, NOTHING_ENDS + "in_flight=73").replica("sick"));
    ServiceHealth health = health(new Observations(List.of(), replicas, false, 180_000), List.of());

    assertThat(cause(health, Kind.STALLED).replicas()).isEqualTo(1);
    assertThat(health.outages()).isEmpty();
  }

  @Test
  void aLoneDumpSaysWhatItShows() {
    IntFunction<ServiceHealth> waiting =
        count -> {
          Observations seen =
              new Scraped(300).then(300, POOL + "db.busy=10 db.waiting=" + count).observations();
          return health(new Observations(seen.pools(), seen.replicas(), true, 0), List.of());
        };

    assertThat(cause(waiting.apply(25), Kind.OVERLOAD).impact()).isEqualTo(Impact.DELAYED);
    assertThat(cause(waiting.apply(1), Kind.OVERLOAD).impact()).isEqualTo(Impact.RISK);
    assertThat(waiting.apply(0).troubles()).isEmpty();
  }

  @AtEveryScrapeInterval
  void trafficThatStopsIsNoStallEvenWithStreamsAndSocketsOpen(int scrape) {
    staysHealthy(new Scraped(scrape).then(120, BARE), scrape, at -> NOTHING_ENDS + "in_flight=0");
    staysHealthy(
        new Scraped(scrape).then(120, BARE + "in_flight=302 sockets=900"),
        scrape,
        at -> NOTHING_ENDS + "in_flight=300 sockets=900");
  }

  @AtEveryScrapeInterval
  void streamsLongPollsAndSocketsMayBeAnyNumber(int scrape) {
    staysHealthy(
        new Scraped(scrape).then(120, BARE), scrape, at -> BARE + "in_flight=" + (2 + 3 * at));
    staysHealthy(
        new Scraped(scrape).then(120, BARE + THREADS),
        scrape,
        at -> BARE + THREADS + "sockets=" + 10 * at);
    staysHealthy(
        new Scraped(scrape), scrape, at -> "requests=6.667 request_seconds=200 in_flight=200");
  }

  @Test
  void longPollsThatBeginAreNoSlowdown() {
    staysHealthy(
        new Scraped(5).then(120, BARE),
        5,
        at ->
            at <= 30
                ? BARE + "in_flight=92"
                : "requests=53 request_seconds=92 in_flight=" + (90 + at % 3));
  }

  @AtEveryScrapeInterval
  void aBatchOfSlowRequestsSetsTheFloorAndIsNoTrouble(int scrape) {
    Scraped scraped = new Scraped(scrape).then(120, BARE + THREADS);
    // Every two minutes, 30 requests of 60 s each.
    staysHealthy(
        scraped,
        scrape,
        at ->
            BARE
                + THREADS
                + (at % 120 >= 60 ? "web.busy=32 in_flight=32" : "")
                + (at % 120 == 0 ? "request_seconds=" + (2 + 1800.0 / scrape) : ""));

    assertThat(health(scraped).busyFloor("web")).isEqualTo(32);
  }

  @Test
  void aShortBurstAndAStartUpAreNoTrouble() {
    String calm = BARE + POOL + "cores=2 ";
    staysHealthy(
        new Scraped(5).then(60, calm),
        5,
        at -> at > 15 ? calm : calm + "in_flight=50 db.busy=10 db.hold_seconds=10 db.waiting=40");
    staysHealthy(
        new Scraped(5),
        5,
        at -> calm + "uptime_seconds=" + at + " cpu_seconds=" + (at < 90 ? 2 : 1));
  }

  @Test
  void countingNoiseAloneIsNeverTrouble() {
    RandomGenerator random = new Well19937c(1);
    for (double perSecond : new double[] {0.02, 0.3, 5, 200}) {
      for (double holdSeconds : new double[] {0.02, 2}) {
        PoissonDistribution done = new PoissonDistribution(random, 5 * perSecond, 1e-12, 1000);
        PoissonDistribution busy =
            new PoissonDistribution(random, perSecond * holdSeconds, 1e-12, 1000);
        IntFunction<String> readings =
            at -> {
              double rate = done.sample() / 5.0;
              return "requests="
                  + rate
                  + " request_seconds="
                  + rate * holdSeconds
                  + " in_flight="
                  + busy.sample();
            };
        Scraped scraped = new Scraped(5);
        for (int i = 0; i < 6; i++) {
          staysHealthy(scraped, 5, readings);
        }
      }
    }
  }
}
