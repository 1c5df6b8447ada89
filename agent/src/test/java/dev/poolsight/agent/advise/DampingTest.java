package dev.poolsight.agent.advise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.findings.AdviceFindings;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.result.PoolReports;
import dev.poolsight.agent.store.AdviceStateV1;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each step goes through the saved bytes, as if the agent restarted every minute. */
class DampingTest {
  private static final int DAY_MINUTES = 1440;

  private final Scripted service = new Scripted("orders");
  private Config config = Config.defaults();
  private byte[] saved = AdviceStateV1.toBytes(AdviceState.EMPTY);
  private Advice advised;

  private int after(int minutes) {
    for (int i = 0; i < minutes; i++) {
      service.now += 60;
      Advised next =
          new Adviser(config)
              .advise(service.advice(), AdviceStateV1.fromBytes(saved), name -> List.of());
      saved = AdviceStateV1.toBytes(next.state());
      advised = next.advice();
    }
    return advice().size();
  }

  private Recommendation advice() {
    return advised.pools().get("db");
  }

  private List<Finding> findings() {
    return AdviceFindings.of(advised);
  }

  private String setting() {
    return PoolReports.advice(advised.conditions().pools().get(1).info(), service.size, advice())
        .setting();
  }

  private void growTo16() {
    service.need = 16;
    service.gain = 0.6;
    assertThat(after(1)).isEqualTo(16);
    service.size = 16;
  }

  @Test
  void keepsASizeWhileItIsInRange() {
    service.gain = 0.1;
    for (int need : new int[] {11, 8, 7, 11}) {
      service.need = need;

      assertThat(after(DAY_MINUTES / 2)).isEqualTo(10);
      assertThat(setting()).isEqualTo("pool-10.size=10");
      assertThat(advice().gain().assuredRatio()).isZero();
    }
  }

  @Test
  void growsAtOnceButInBoundedSteps() {
    service.need = 50;
    service.gain = 4;

    assertThat(after(1)).isEqualTo(20);
    assertThat(advice().safeToApply()).isTrue();
    assertThat(setting()).isEqualTo("pool-10.size=20");
    assertThat(advice().gain().assuredRatio()).as("solved for the step").isCloseTo(2, within(1e-9));
    assertThat(after(30)).as("until the step is applied").isEqualTo(20);
    service.highestLoadRatio = 1;
    assertThat(after(1)).as("seen full").isEqualTo(40);
  }

  @Test
  void aSteadyRiseTakesFewSteps() {
    int changes = 0;
    for (service.need = 10; service.need <= 40; service.need++) {
      int size = after(10);
      changes += size == service.size ? 0 : 1;
      service.size = size;

      assertThat(size).isGreaterThanOrEqualTo(advice().need().low());
    }
    assertThat(changes).isLessThanOrEqualTo(4);
  }

  @Test
  void shrinksAfterADayToThatDaysLargestNeed() {
    service.need = 2;
    after(100);
    service.need = 5;
    after(1);
    service.need = 3;

    assertThat(after(DAY_MINUTES - 101)).isEqualTo(10);
    assertThat(after(1)).isEqualTo(5);
  }

  @Test
  void timeWithoutDataDoesNotCountTowardsAShrink() {
    service.need = 2;
    after(10);
    service.now += 7 * 86_400;

    assertThat(after(10)).isEqualTo(10);
  }

  @Test
  void aCutForANamedBenefitComesAtOnceAndGoesWhenTheBenefitDoes() {
    service.need = 3;
    service.boundBy = Sizes.Reason.DOWNSTREAM;
    assertThat(after(1)).isEqualTo(10);

    service.benefit = Benefit.CONTENTION;
    assertThat(after(1)).isEqualTo(3);
    assertThat(advice().benefit()).isEqualTo(Benefit.CONTENTION);
    assertThat(advice().explanation()).contains("contention");

    service.benefit = null;
    assertThat(after(1)).isEqualTo(10);
  }

  @Test
  void anAppliedCutIsNotUndoneBecauseItWorked() {
    service.need = 3;
    service.benefit = Benefit.CONTENTION;
    service.size = after(1);
    service.benefit = null;

    assertThat(after(60)).isEqualTo(3);
  }

  @Test
  void idleThreadsStay() {
    service.neededThreads = 4;
    after(3 * DAY_MINUTES);

    assertThat(advised.pools().get("http").size()).isEqualTo(200);
    assertThat(advised.pools().get("http").need().needed()).isEqualTo(4);
  }

  @Test
  void unusedConnectionsLeaveAReserveThatFollowsThePeakUp() {
    service.size = 60;
    service.need = 3;
    service.reserve = 14;
    assertThat(after(DAY_MINUTES)).isEqualTo(60);
    assertThat(after(1)).isEqualTo(14);
    assertThat(advice().benefit()).isEqualTo(Benefit.UNUSED);

    service.size = 14;
    assertThat(after(10)).isEqualTo(14);
    service.reserve = 30;
    assertThat(after(1)).isBetween(30, 45);
    service.reserve = 90;
    assertThat(after(1)).as("never past its own size").isEqualTo(60);
  }

  @Test
  void aCutThatIsTakenBackAtOnceIsNotPressedAgain() {
    service.need = 2;
    service.size = after(DAY_MINUTES + 1);
    assertThat(after(1)).isEqualTo(2);

    service.size = 10;
    assertThat(after(600)).isEqualTo(10);
  }

  @Test
  void troubleWithdrawsACutAndStartsTheDayAgain() {
    service.need = 2;
    service.replicas = 4;
    assertThat(after(DAY_MINUTES + 1)).isEqualTo(2);
    assertThat(advised.replicas()).isEqualTo(1);

    service.troubled = true;
    assertThat(after(1)).isEqualTo(10);
    assertThat(advised.replicas()).isEqualTo(4);
    service.troubled = false;
    assertThat(after(DAY_MINUTES - 1)).isEqualTo(10);
    assertThat(advised.replicas()).isEqualTo(4);
    assertThat(after(2)).isEqualTo(2);
  }

  @Test
  void notEvenABoundCutsInTrouble() {
    config = ConfigLoader.parse("services: [{name: orders, pools: [{name: db, max_size: 6}]}]");
    service.need = 6;
    service.troubled = true;

    assertThat(after(1)).isEqualTo(10);
    assertThat(advice().hold().cause()).isEqualTo(Hold.Cause.TROUBLE);
  }

  @Test
  void replicasKeepTheirReserveAndOnesJustAddedGetTheirDay() {
    service.replicas = 12;
    service.reserveReplicas = 4;
    after(DAY_MINUTES + 1);
    assertThat(advised.replicas()).isEqualTo(4);

    service.replicas = 20;
    after(10);
    assertThat(advised.replicas()).isEqualTo(20);
  }

  @Test
  void aGrowthInDoubtIsASafeTrialThatStopsIfItBringsNothing() {
    service.assuredShare = 0;
    service.need = 16;
    service.gain = 0.6;
    assertThat(after(1)).isEqualTo(16);
    assertThat(advice().isTrial(10)).isTrue();
    assertThat(advice().safeToApply()).isTrue();

    service.size = 16;
    service.need = 25;
    assertThat(after(10)).isEqualTo(16);
    assertThat(findings()).extracting(Finding::code).containsExactly("gain_not_achieved");
  }

  @Test
  void aGrowthThatSomeExplanationFindsHarmfulIsNotSafe() {
    service.assuredShare = -0.2;
    service.need = 16;
    service.gain = 0.6;
    after(1);

    assertThat(advice().hold().cause()).isEqualTo(Hold.Cause.MAY_HARM);
  }

  @Test
  void growthThatWasNotAppliedIsWithdrawnOnceItWouldOnlyQueue() {
    service.need = 16;
    assertThat(after(1)).isEqualTo(16);

    service.need = 10;
    service.boundBy = Sizes.Reason.CPU;
    assertThat(after(1)).isEqualTo(10);
  }

  /** The release cut 200 threads to 3 and 60 connections to 2, and a resizer may have followed. */
  @ParameterizedTest
  @CsvSource({"200, 60, 0, 0", "3, 2, 3, 2"})
  void aCutThatTheReleaseStoredIsUndone(int threads, int connections, int applied, int appliedDb) {
    String pool =
"""
{"kind": "%s", "wanted": {"size": %d, "too_large_seconds": 0, "largest_need": 0, "rising_seconds": 0},
 "trusted_size": %2$d, "actual_size": %d, "own_size": %d, "applied_size": %d, "published_size": %2$d,
 "published": {"low": 1, "high": 4, "needed_size": %2$d, "floor": 1, "bound_by": "headroom",
  "safe_to_apply": true, "reason": "Sized for 30 a second."}}""";
    byte[] released =
"""
\1{"pace": {"observed_at_epoch_seconds": %d, "elapsed_seconds": 5, "fitted_since_epoch_seconds": %d,
  "deployed": false, "deploy_hold_seconds": 0, "resize_hold_seconds": 0, "settled_replicas": 1,
  "surge_seconds": 0, "capacity_per_second": 100}, "grants": {}, "pools": {"http": %s, "db": %s}}"""
            .formatted(
                service.now,
                service.fittedSince,
                pool.formatted("tomcat", 3, threads, 200, applied),
                pool.formatted("hikari", 2, connections, 60, appliedDb))
            .getBytes(StandardCharsets.UTF_8);
    service.threads = threads;
    service.size = connections;
    service.neededThreads = 3;
    service.need = 2;

    saved = released;
    assertThat(after(60)).isEqualTo(60);
    assertThat(advised.pools().get("http").size()).isEqualTo(200);

    saved = released;
    service.learning = true;
    assertThat(after(1)).as("with no fit to check it against").isEqualTo(connections);
    assertThat(advised.pools().get("http").size()).isEqualTo(threads);
  }

  @Test
  void holdsAfterAResize() {
    growTo16();
    service.capacity = 160;
    service.need = 24;

    assertThat(after(3)).isEqualTo(16);
    assertThat(advice().safeToApply()).isFalse();
    assertThat(advice().explanation()).contains("resize");
    assertThat(after(1)).isGreaterThanOrEqualTo(24);
    assertThat(advice().safeToApply()).isTrue();
    assertThat(findings()).isEmpty();
  }

  @Test
  void holdsAfterADeploy() {
    after(5);
    service.fittedSince = service.now;
    service.need = 15;

    assertThat(after(2)).isEqualTo(10);
    assertThat(advice().explanation()).contains("deploy");
    assertThat(after(1)).isEqualTo(15);
  }

  @Test
  void oldDataAgeingOutOfTheFitIsNoDeploy() {
    after(120);
    service.fittedSince += 60;
    service.need = 15;

    assertThat(after(1)).isEqualTo(15);
  }

  @Test
  void stopsAndSaysSoWhenTheGainDoesNotCome() {
    growTo16();
    service.capacity = 102;
    service.need = 25;

    assertThat(after(2 * DAY_MINUTES)).isEqualTo(16);
    assertThat(advice().safeToApply()).isFalse();
    Finding finding = findings().get(0);
    assertThat(finding.code()).isEqualTo("gain_not_achieved");
    assertThat(finding.evidence().get("achieved_gain_ratio")).isCloseTo(0.02, within(1e-9));

    service.fittedSince = service.now;
    assertThat(after(4)).as("a deploy may have mended it").isGreaterThanOrEqualTo(25);
    assertThat(findings()).isEmpty();
  }

  @Test
  void aLateGainOrAResizeByHandLiftsTheStop() {
    growTo16();
    after(10);
    byte[] stopped = saved;
    assertThat(findings()).hasSize(1);

    service.capacity = 150;
    after(1);
    assertThat(findings()).isEmpty();

    saved = stopped;
    service.capacity = 100;
    service.size = 18;
    after(1);
    assertThat(findings()).isEmpty();
  }

  @Test
  void hiddenDemandDoublesThePoolAndIsNotTakenForARise() {
    service.overloaded = true;
    service.need = 15;
    assertThat(after(1)).isEqualTo(20);

    service.size = 20;
    service.overloaded = false;
    service.need = 25;
    assertThat(after(5)).isEqualTo(25);
  }

  @Test
  void aGainIsNotExpectedFromHalfOfTheAdvice() {
    service.neededThreads = 300;
    growTo16();
    after(10);

    assertThat(findings()).isEmpty();
  }

  @Test
  void adviceOutlivesAReplicaThatReturnsToItsConfiguredSize() {
    growTo16();
    service.capacity = 160;
    after(10);
    service.size = 10;

    assertThat(after(1)).isEqualTo(16);
    assertThat(advice().safeToApply()).as("without waiting out the hold").isTrue();
    assertThat(after(1)).isEqualTo(16);
    service.size = 16;
    service.need = 24;
    assertThat(after(2)).as("restoring it does not start another hold").isGreaterThanOrEqualTo(24);
  }

  @Test
  void anOperatorsLargerSizeGetsTheShrinkDelayToo() {
    after(10);
    service.size = 40;

    assertThat(after(600)).isEqualTo(40);
  }

  @Test
  void unsafeAdviceStaysUnsafeAndIsNotRememberedOnceTheFitIsGood() {
    after(1);
    service.safe = false;
    service.need = 20;
    assertThat(after(5)).isEqualTo(20);
    assertThat(advice().safeToApply()).isFalse();
    assertThat(advice().explanation()).contains("known only to within 50%");

    service.safe = true;
    service.need = 9;
    assertThat(after(1)).isEqualTo(10);
  }

  @Test
  void whileLearningTheLastAdviceStands() {
    service.need = 16;
    service.neededReplicas = 2;
    after(1);
    service.learning = true;

    assertThat(after(3)).isEqualTo(16);
    assertThat(advice().safeToApply()).isFalse();
    assertThat(advised.replicas()).isEqualTo(2);
  }

  @Test
  void replicasGrowInStepsAndShrinkLate() {
    service.replicas = 3;
    service.neededReplicas = 20;
    after(1);
    assertThat(advised.replicas()).isEqualTo(6);

    service.neededReplicas = 1;
    after(DAY_MINUTES);
    assertThat(advised.replicas()).isEqualTo(6);
    after(1);
    assertThat(advised.replicas()).isEqualTo(1);
  }

  @Test
  void theDeadlockFloorFollowsTheThreadsThatAreLeftInPlace() {
    config = ConfigLoader.parse("services: [{name: orders, pools: [{name: db, held_at_once: 2}]}]");
    service.threads = 16;
    service.neededThreads = 4;
    service.need = 5;
    service.floor = 5;

    assertThat(after(1)).isEqualTo(17);
  }

  @Test
  void threadsGrowOnlyAfterThePoolThatTheyCouldDeadlockOn() {
    config = ConfigLoader.parse("services: [{name: orders, pools: [{name: db, held_at_once: 2}]}]");
    service.threads = 8;
    service.neededThreads = 16;

    assertThat(after(1)).isEqualTo(17);
    assertThat(advised.pools().get("http").safeToApply()).isFalse();
    service.size = 17;
    after(4);
    assertThat(advised.pools().get("http").safeToApply()).isTrue();
  }

  @Test
  void aMaximumIsObeyedAtOnceAndAFloorAboveItIsReported() {
    config = ConfigLoader.parse("services: [{name: orders, pools: [{name: hikari, max_size: 6}]}]");
    service.need = 6;
    assertThat(after(1)).isEqualTo(6);

    service.floor = 9;
    assertThat(after(1)).isEqualTo(6);
    assertThat(advice().safeToApply()).isFalse();
    assertThat(findings()).extracting(Finding::code).containsExactly("constraint_conflict");
  }

  @Test
  void readsTheStateThatVersionOneWrote() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("../store/advice-state-v1.bin")) {
      saved = in.readAllBytes();
    }
    service.now = Scripted.START + 600;
    service.size = 16;
    service.need = 25;

    assertThat(AdviceStateV1.toBytes(AdviceStateV1.fromBytes(saved))).isEqualTo(saved);
    assertThat(AdviceStateV1.fromBytes(saved).grants()).containsValue(new Grant(3, 32, 32));
    assertThat(after(1)).isEqualTo(16);
    assertThat(findings()).extracting(Finding::code).containsExactly("gain_not_achieved");
  }

  @Test
  void refusesStateThatItCannotRead() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> AdviceStateV1.fromBytes(new byte[] {2, '{', '}'}))
        .withMessageContaining("version 2");
    for (String text : new String[] {"", "\1", "\1{}", "\1null", "\1{\"pace"}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> AdviceStateV1.fromBytes(text.getBytes(StandardCharsets.UTF_8)));
    }
  }
}
