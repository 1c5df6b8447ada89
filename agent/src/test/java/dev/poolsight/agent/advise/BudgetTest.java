package dev.poolsight.agent.advise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.findings.AdviceFindings;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.store.AdviceStateV1;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BudgetTest {
  /** Four replicas, and one more in a rolling update. */
  private static final int SEATS = 5;

  private static Config config(int services) {
    StringBuilder yaml = new StringBuilder("databases: [{name: main, max_connections: 200}]\n");
    yaml.append("damping: {shrink_delay_seconds: 300}\nservices:\n");
    for (int i = 0; i < services; i++) {
      yaml.append("- {name: s").append(i).append(", pools: [{name: hikari, database: main}]}\n");
    }
    return ConfigLoader.parse(yaml.toString());
  }

  private static Scripted service(String name, int size, int need) {
    Scripted service = new Scripted(name);
    service.replicas = 4;
    service.neededReplicas = 4;
    service.size = size;
    service.need = need;
    return service;
  }

  private static Recommendation db(Advice advice) {
    return advice.pools().get("db");
  }

  private static List<Advice> divided(int configured, Scripted... services) {
    return new Adviser(config(configured))
        .withBudgets(Stream.of(services).map(Scripted::advice).toList());
  }

  /** One agent for each service. Each reads the shared log as far as a test lets it. */
  private static final class Fleet {
    final List<Scripted> services = new ArrayList<>();
    final List<Advice> log = new ArrayList<>();
    final Adviser adviser;
    final AdviceState[] states;
    final Advice[] latest;
    final int[] readTo;

    Fleet(int count, int size, int need) {
      adviser = new Adviser(config(count));
      states = new AdviceState[count];
      latest = new Advice[count];
      readTo = new int[count];
      Arrays.fill(states, AdviceState.EMPTY);
      for (int i = 0; i < count; i++) {
        services.add(service("s" + i, size, need));
      }
    }

    Recommendation advise(int i, int lagRecords) {
      readTo[i] = Math.max(readTo[i], log.size() - lagRecords);
      services.get(i).now += 60;
      Advised advised =
          adviser.advise(
              services.get(i).advice(),
              states[i],
              name ->
                  log.subList(0, readTo[i]).stream()
                      .filter(report -> report.conditions().service().equals(name))
                      .reduce((older, newer) -> newer)
                      .map(Advice::claims)
                      .orElse(List.of()));
      states[i] = AdviceStateV1.fromBytes(AdviceStateV1.toBytes(advised.state()));
      latest[i] = advised.advice();
      log.add(advised.advice());
      return db(advised.advice());
    }

    void settle(boolean apply) {
      for (int round = 0; round < 30; round++) {
        for (int i = 0; i < services.size(); i++) {
          Recommendation pool = advise(i, 0);
          if (apply && pool.safeToApply()) {
            services.get(i).size = pool.size();
          }
        }
      }
    }
  }

  @Test
  void oneBudgetIsDividedByNeedWithRoomForARollingUpdate() {
    List<Advice> reports = divided(2, service("s0", 25, 61), service("s1", 25, 21));

    assertThat(reports).extracting(report -> db(report).size()).containsExactly(29, 10);
    assertThat(db(reports.get(1)).need().reason()).isEqualTo(Sizes.Reason.BUDGET);

    assertThat(AdviceFindings.of(reports.get(0)).get(0).evidence())
        .containsEntry("present_connections", 250.0)
        .containsEntry("needed_connections", 410.0);
  }

  @Test
  void adviceThatFitsIsLeftAlone() {
    List<Advice> reports = divided(2, service("s0", 10, 25), service("s1", 10, 15));

    assertThat(reports)
        .extracting(BudgetTest::db)
        .containsExactly(db(service("s0", 10, 25).advice()), db(service("s1", 10, 15).advice()));
    assertThat(reports).flatMap(AdviceFindings::of).isEmpty();
  }

  @Test
  void servicesNotHeardFromKeepAnEqualShare() {
    Advice report = divided(10, service("s0", 25, 25)).get(0);

    assertThat(db(report).size()).isEqualTo(4);
    assertThat(AdviceFindings.of(report).get(0).message()).contains("not heard from: s1, s2");
  }

  @Test
  void namespacedServicesFindEachOther() {
    List<Advice> reports = divided(2, service("prod/s0", 10, 35), service("prod/s1", 5, 5));

    assertThat(db(reports.get(0)).size()).isEqualTo(35);
  }

  @Test
  void floorsAboveTheBudgetAreReportedAndNotCut() {
    Scripted one = service("s0", 33, 33);
    Scripted other = service("s1", 17, 17);
    one.floor = 33;
    other.floor = 17;

    for (Advice report : divided(2, one, other)) {
      assertThat(db(report).size()).isEqualTo(db(report).need().floor());
      assertThat(db(report).safeToApply()).isFalse();
      assertThat(AdviceFindings.of(report))
          .extracting(Finding::code)
          .contains("constraint_conflict");
    }
  }

  @Test
  void aFleetOverItsBudgetSettlesInsideIt() {
    Fleet fleet = new Fleet(10, 25, 25);
    fleet.settle(true);

    assertThat(fleet.services).allSatisfy(service -> assertThat(service.size).isEqualTo(4));
  }

  @Test
  void aBusyServiceGetsWhatAnIdleOneGivesUpButOnlyOnceItHas() {
    Fleet fleet = new Fleet(2, 20, 20);
    fleet.settle(true);
    fleet.services.get(0).need = 32;
    fleet.services.get(1).need = 5;

    fleet.settle(false);
    assertThat(db(fleet.latest[0]).size()).isEqualTo(32);
    assertThat(db(fleet.latest[0]).explanation()).contains("must shrink first");
    fleet.settle(true);
    assertThat(fleet.services).extracting(service -> service.size).containsExactly(32, 5);
  }

  @Test
  void theSurgeOfARollingUpdateDoesNotCutTheShare() {
    Fleet fleet = new Fleet(2, 20, 20);
    fleet.settle(true);
    fleet.services.get(0).replicas = 5;

    assertThat(fleet.advise(0, 0).size()).isEqualTo(20);
    fleet.settle(true);
    assertThat(fleet.services.get(0).size * 7 + fleet.services.get(1).size * SEATS)
        .as("once the fifth replica has stayed")
        .isBetween(180, 200);
  }

  @Property(tries = 30, seed = "6")
  void theBudgetHoldsHoweverLateAgentsSeeEachOther(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Fleet fleet = new Fleet(4, 3, 3);
    AdviceState[] checkpoints = fleet.states.clone();
    int mostAdvised = 0;
    for (int step = 0; step < 300; step++) {
      int i = random.nextInt(4);
      Scripted service = fleet.services.get(i);
      service.highestLoadRatio = 1;
      if (random.nextInt(8) == 0) {
        service.need = random.nextBoolean() ? 2 : random.nextInt(10, 40);
      }
      if (random.nextInt(10) == 0) {
        checkpoints[i] = fleet.states[i];
      } else if (random.nextInt(30) == 0) {
        // A restart: older state, and the log read to its end.
        fleet.states[i] = checkpoints[i];
        fleet.readTo[i] = fleet.log.size();
      }
      Recommendation pool = fleet.advise(i, random.nextInt(20));
      if (pool.safeToApply() && random.nextBoolean()) {
        service.size = pool.size();
      }

      int advised = 0;
      for (Advice report : fleet.latest) {
        if (report != null && db(report).safeToApply()) {
          advised += SEATS * db(report).size();
        }
      }
      assertThat(advised).as("connections advised").isLessThanOrEqualTo(200);
      assertThat(fleet.services.stream().mapToInt(s -> SEATS * s.size).sum())
          .as("connections in use")
          .isLessThanOrEqualTo(200);
      mostAdvised = Math.max(mostAdvised, advised);
    }
    assertThat(mostAdvised).as("the budget was put to use").isGreaterThan(100);
  }
}
