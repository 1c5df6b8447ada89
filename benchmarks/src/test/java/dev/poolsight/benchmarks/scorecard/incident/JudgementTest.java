package dev.poolsight.benchmarks.scorecard.incident;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.testkit.sim.CallerTotals;
import dev.poolsight.testkit.sim.Pool;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The judge is given readings that are made up, so that no verdict here depends on the product. */
class JudgementTest {
  /** A lost database, scraped every 5 s. */
  private static final Incident INCIDENT = new IncidentPlan(1, 4).draw();

  private static final Experience TRUTH = INCIDENT.script().play((second, simulation) -> {});

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
  void eachKindOfFaultHurtsUsersAndTheCalmBeforeItDoesNot(int number) {
    Incident incident = new IncidentPlan(1, number).draw();
    Experience truth = incident.script().play((second, simulation) -> {});

    assertThat(truth.hurtAt(incident.faultSecond(), 60, incident.faultSecond())).isFalse();
    assertThat(truth.hurtAt(incident.recoverySecond(), 60, incident.faultSecond())).isTrue();
    assertThat(
            truth
                .between(incident.script().seconds() - 30, incident.script().seconds())
                .succeeded())
        .isPositive();
  }

  @Test
  void anAgentHasThirtySecondsToNoticeAndNoMore() {
    int due = TRUTH.firstHurt(INCIDENT.faultSecond()).orElseThrow() + 30;
    assertThat(due - INCIDENT.faultSecond()).isBetween(31, 35);

    assertThat(judge(second -> reading(second, second < due ? "ok" : "saturated", "")).readOk())
        .isEmpty();
    assertThat(judge(second -> reading(second, second < due + 5 ? "ok" : "saturated", "")).readOk())
        .hasSize(1);
    assertThat(judge(second -> reading(second, "learning", "")).readOk()).isNotEmpty();
  }

  @Test
  void aBacklogIsJudgedUntilItHasDrainedAndNoLonger() {
    int drained =
        IntStream.iterate(INCIDENT.recoverySecond(), second -> second + 1)
            .filter(second -> unanswered(second) < 10)
            .findFirst()
            .orElseThrow();
    List<Reading> judged = judge(second -> reading(second, "ok", "")).judged();

    assertThat(judged.get(judged.size() - 1).second()).isBetween(drained - 10, drained);
  }

  private static long unanswered(int second) {
    CallerTotals totals = TRUTH.between(0, second);
    return totals.sent() - totals.succeeded() - totals.failed();
  }

  @ParameterizedTest
  @CsvSource({
    "LEAK, saturated, leak, true",
    "LEAK, saturated, leak stalled, true",
    "LEAK, saturated, stalled, false",
    "LEAK, saturated, leak shared_pool, false",
    "SLOWDOWN, saturated, slowdown downstream_limit, false",
    "DEADLOCK, saturated, deadlock_risk failing_fast, true",
    "NOISY_NEIGHBOUR, at_risk, cpu_limit, true",
    "BURST, at_risk, grow_pool, true",
    "BURST, saturated, slowdown, false",
    "BURST, ok, grow_pool, false"
  })
  void aKindIsNamedByItsCodeWithNoFalseCauseBesideIt(
      Kind kind, String state, String codes, boolean named) {
    assertThat(kind.isNamedBy(reading(0, state, codes))).isEqualTo(named);
  }

  @Test
  void capacityMustBeBackAfterTwoMinutes() {
    int end = INCIDENT.recoverySecond();
    assertThat(judge(second -> halvedUntil(end + 120, second)).notRecovered()).isEmpty();
    assertThat(judge(second -> halvedUntil(end + 125, second)).notRecovered()).hasSize(1);
  }

  @Test
  void aCutThatOnlyHurtsDuringTheFaultIsHarm() {
    Incident slowdown = new IncidentPlan(1, 0).draw();
    Experience alone = slowdown.script().play((second, simulation) -> {});
    Experience cut =
        slowdown
            .script()
            .play(
                (second, simulation) ->
                    simulation.resize(Pool.TOMCAT, second < slowdown.recoverySecond() ? 2 : 200));
    int end = slowdown.script().seconds();

    assertThat(Harm.loss(alone, alone, slowdown.faultSecond(), slowdown.recoverySecond(), end))
        .isZero();
    assertThat(Harm.loss(cut, alone, slowdown.faultSecond(), slowdown.recoverySecond(), end))
        .isGreaterThan(0.2);
  }

  @Test
  void alarmsMinutesApartAreCountedApart() {
    List<Reading> day =
        List.of(
            reading(0, "ok", "grow_pool"),
            reading(60, "at_risk", ""),
            reading(120, "ok", ""),
            reading(180, "saturated", ""),
            reading(900, "ok", "capacity_changed"));

    assertThat(HealthyDay.alarms(day)).extracting(Reading::second).containsExactly(60, 900);
  }

  private static Judgement judge(IntFunction<Reading> agent) {
    List<Reading> readings =
        IntStream.rangeClosed(1, INCIDENT.script().seconds() / 5)
            .mapToObj(scrape -> agent.apply(5 * scrape))
            .toList();
    return Judgement.of(INCIDENT, new Playback(readings, TRUTH));
  }

  private static Reading halvedUntil(int backSecond, int second) {
    boolean halved = second > INCIDENT.faultSecond() && second < backSecond;
    return new Reading(
        second, "ok", List.of(), INCIDENT.capacityPerSecond() / (halved ? 2 : 1), Map.of(), "");
  }

  private static Reading reading(int second, String state, String codes) {
    return new Reading(second, state, List.of(codes.split(" ")), 100, Map.of(), "");
  }
}
