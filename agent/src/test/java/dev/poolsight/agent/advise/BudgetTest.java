package dev.poolsight.agent.advise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.store.AdviceStateV1;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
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

  private static PoolReport db(ServiceReport report) {
    return Pools.find(report.pools(), "db");
  }

  /** One agent for each service. Each reads the shared log as far as a test lets it. */
  private static final class Fleet {
    final List<Scripted> services = new ArrayList<>();
    final List<ServiceReport> log = new ArrayList<>();
    final Adviser adviser;
    final AdviceState[] states;
    final ServiceReport[] latest;
    final int[] readTo;

    Fleet(int count, int size, int need) {
      adviser = new Adviser(config(count));
      states = new AdviceState[count];
      latest = new ServiceReport[count];
      readTo = new int[count];
      Arrays.fill(states, AdviceState.EMPTY);
      for (int i = 0; i < count; i++) {
        services.add(service("s" + i, size, need));
      }
    }

    PoolReport advise(int i, int lagRecords) {
      readTo[i] = Math.max(readTo[i], log.size() - lagRecords);
      services.get(i).now += 60;
      Advised advised =
          adviser.advise(
              services.get(i).report(),
              states[i],
              name ->
                  log.subList(0, readTo[i]).stream()
                      .filter(report -> report.service().equals(name))
                      .reduce((older, newer) -> newer)
                      .orElse(null));
      states[i] = AdviceStateV1.fromBytes(AdviceStateV1.toBytes(advised.state()));
      latest[i] = advised.report();
      log.add(advised.report());
      return db(advised.report());
    }

    void settle(boolean apply) {
      for (int round = 0; round < 30; round++) {
        for (int i = 0; i < services.size(); i++) {
          PoolReport pool = advise(i, 0);
          if (apply && pool.advice().safeToApply()) {
            services.get(i).size = pool.recommendedSize();
          }
        }
      }
    }
  }

  @Test
  void oneBudgetIsDividedByNeedWithRoomForARollingUpdate() {
    List<ServiceReport> reports =
        Adviser.withBudgets(
            List.of(service("s0", 25, 61).report(), service("s1", 25, 21).report()), config(2));

    assertThat(reports).extracting(report -> db(report).recommendedSize()).containsExactly(29, 10);
    assertThat(db(reports.get(1)).advice().boundBy()).isEqualTo("budget");
    assertThat(db(reports.get(1)).advice().setting()).endsWith("=10");
    assertThat(reports.get(0).findings().get(0).evidence())
        .containsEntry("present_connections", 250.0)
        .containsEntry("needed_connections", 410.0);
  }

  @Test
  void adviceThatFitsIsLeftAlone() {
    List<ServiceReport> reports =
        List.of(service("s0", 10, 25).report(), service("s1", 10, 15).report());

    assertThat(Adviser.withBudgets(reports, config(2))).isEqualTo(reports);
  }

  @Test
  void servicesNotHeardFromKeepAnEqualShare() {
    ServiceReport report =
        Adviser.withBudgets(List.of(service("s0", 25, 25).report()), config(10)).get(0);

    assertThat(db(report).recommendedSize()).isEqualTo(4);
    assertThat(report.findings().get(0).message()).contains("not heard from: s1, s2");
  }

  @Test
  void namespacedServicesFindEachOther() {
    List<ServiceReport> reports =
        List.of(service("prod/s0", 10, 35).report(), service("prod/s1", 5, 5).report());

    assertThat(db(Adviser.withBudgets(reports, config(2)).get(0)).recommendedSize()).isEqualTo(35);
  }

  @Test
  void floorsAboveTheBudgetAreReportedAndNotCut() {
    Scripted one = service("s0", 33, 33);
    Scripted other = service("s1", 17, 17);
    one.floor = 33;
    other.floor = 17;

    for (ServiceReport report :
        Adviser.withBudgets(List.of(one.report(), other.report()), config(2))) {
      assertThat(db(report).recommendedSize()).isEqualTo(db(report).advice().floor());
      assertThat(db(report).advice().safeToApply()).isFalse();
      assertThat(report.findings()).extracting(Finding::code).contains("constraint_conflict");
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
    assertThat(db(fleet.latest[0]).recommendedSize()).isEqualTo(32);
    assertThat(db(fleet.latest[0]).advice().reason()).contains("must shrink first");
    fleet.settle(true);
    assertThat(fleet.services).extracting(service -> service.size).containsExactly(32, 5);
  }

  @Test
  void theSurgeOfARollingUpdateDoesNotCutTheShare() {
    Fleet fleet = new Fleet(2, 20, 20);
    fleet.settle(true);
    fleet.services.get(0).replicas = 5;

    assertThat(fleet.advise(0, 0).recommendedSize()).isEqualTo(20);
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
      PoolReport pool = fleet.advise(i, random.nextInt(20));
      if (pool.advice().safeToApply() && random.nextBoolean()) {
        service.size = pool.recommendedSize();
      }

      int advised = 0;
      for (ServiceReport report : fleet.latest) {
        if (report != null && db(report).advice().safeToApply()) {
          advised += SEATS * db(report).recommendedSize();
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
