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
    return PoolReports.advice(advised.conditions().pools().get(1).info(), advice()).setting();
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
      assertThat(advice().gainRatio()).isZero();
    }
  }

  @Test
  void growsAtOnceButInBoundedSteps() {
    service.need = 50;
    service.gain = 4;

    assertThat(after(1)).isEqualTo(20);
    assertThat(advice().safeToApply()).isTrue();
    assertThat(setting()).isEqualTo("pool-10.size=20");
    assertThat(advice().gainRatio()).as("solved for the step").isCloseTo(2, within(1e-9));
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
  void shrinksAtOnceWhenTheExcessCostsThroughput() {
    service.need = 3;
    service.boundBy = Sizes.Reason.DOWNSTREAM;
    assertThat(after(1)).isEqualTo(10);

    service.gain = 0.4;
    assertThat(after(1)).isEqualTo(3);
  }

  @Test
  void aPipelineStageIsNarrowedAtOnceOnlyIfItCouldCollapse() {
    service.need = 3;
    service.boundBy = Sizes.Reason.PIPELINE;
    assertThat(after(1)).isEqualTo(10);

    service.collapses = true;
    assertThat(after(1)).isEqualTo(3);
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

    service.neededReplicas = 0;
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
