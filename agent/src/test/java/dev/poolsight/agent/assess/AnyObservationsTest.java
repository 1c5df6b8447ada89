package dev.poolsight.agent.assess;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.cli.ReportInvariants;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.store.ResultV1;
import dev.poolsight.analyzer.internal.estimate.ServiceFitter;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.PoolInfo.Role;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/**
 * Real metrics are missing, zero and at odds with each other in every way that one can think of.
 */
class AnyObservationsTest {
  private static final List<PoolInfo> POOLS =
      List.of(
          new PoolInfo("web", "tomcat", Role.REQUEST, "threads", true, "threads"),
          new PoolInfo("db", "hikari", Role.BORROWED, "connections", true, "size"),
          new PoolInfo("client", "httpclient", Role.BORROWED, "connections", false, null),
          new PoolInfo("first", "executor", Role.STANDALONE, "threads", false, null),
          new PoolInfo("second", "executor", Role.STANDALONE, "threads", false, null));

  private static final List<Config> CONFIGS =
      List.of(
              "",
              "pipeline: [first, second]",
              "shared_queue: true, target_throughput_per_second: 500, pools: [{name: db, held_at_once: 2, max_size: 9, unit_cost: 1}]",
              "cores: 0.5, pools: [{name: first, parent: web}, {name: db, parent: first, size: 4}]")
          .stream()
          .map(keys -> ConfigLoader.parse("services: [{name: app, " + keys + "}]"))
          .toList();

  @Property(seed = "1", tries = 1500, shrinking = ShrinkingMode.OFF)
  void theReportIsAlwaysFiniteOrderedAndNeverAdvisesZero(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    Config config = CONFIGS.get(random.nextInt(CONFIGS.size()));
    Observations seen = withEndpoints(observations(random), new Random(~seed));
    var declared = PoolNames.declared(seen.pools(), config.service("app"));
    LoadHistory memory =
        new ServiceFitter(seen, LoadHistory.EMPTY, declared)
            .remember(random.nextBoolean() ? 60_000 : 300_000);
    Assessment service =
        new Assessment(
            "app",
            new WhatIfInputs(
                new ServiceFitter(seen, memory, declared).fit(),
                config.service("app"),
                config.advice(),
                List.of(),
                null,
                IngestStatus.NORMAL),
            WhatIf.AS_IT_IS);
    ServiceResult result = Predictions.result(service, Advice.undamped(service));
    check(result.report());
    ReportInvariants.check(result.report(), WhatIf.AS_IT_IS);

    // Another agent has only the JSON to answer from.
    ServiceResult elsewhere = ResultV1.fromBytes(ResultV1.of(0, 0, result).toBytes()).read();
    Map<String, Integer> sizes =
        result.report().pools().isEmpty()
            ? Map.of()
            : Map.of(result.report().pools().get(0).pool(), 1 + random.nextInt(300));
    WhatIf whatIf =
        new WhatIf(
            sizes,
            1 + random.nextInt(20),
            Math.pow(10, 7 * random.nextDouble() - 2),
            anyMix(service, random));
    ServiceReport asked = Predictions.report(elsewhere, whatIf);
    check(asked);
    ReportInvariants.check(asked, whatIf);
    assertThat(asked).isEqualTo(Predictions.report(result, whatIf));
    assertThat(Json.MAPPER.writeValueAsString(Predictions.curves(elsewhere, whatIf)))
        .doesNotContain("NaN", "Infinity");
  }

  private static Map<String, Double> anyMix(Assessment service, Random random) {
    List<String> names = new Endpoints(service.fit()).names();
    return names.size() < 2
        ? Map.of()
        : Map.of(names.get(random.nextInt(names.size())), random.nextInt(3) / 2.0);
  }

  /** Half of the services tell their requests apart, in shares that swing wildly and drop to 0. */
  private static Observations withEndpoints(Observations seen, Random random) {
    if (random.nextBoolean()) {
      return seen;
    }
    List<Observations.Replica> replicas = new ArrayList<>();
    for (Observations.Replica replica : seen.replicas()) {
      replicas.add(
          new Observations.Replica(
              replica.id(),
              replica.intervals().stream()
                  .map(
                      one ->
                          new Interval(
                              one.startMillis(),
                              one.endMillis(),
                              one.replica(),
                              one.pools(),
                              classes(one.replica(), random)))
                  .toList()));
    }
    return new Observations(seen.pools(), replicas, seen.lifetime(), seen.lastScrapeMillis());
  }

  private static ClassTotals classes(Readings replica, Random random) {
    double count = replica.get(Measure.REQUESTS);
    double seconds = replica.get(Measure.REQUEST_SECONDS);
    if (Double.isNaN(count + seconds)) {
      return ClassTotals.NONE;
    }
    double first = Math.rint(count * Math.pow(random.nextDouble(), 4));
    double second = random.nextBoolean() ? 0 : count - first;
    double slow = seconds * random.nextDouble();
    return new ClassTotals(
        List.of("", "/a", "/b"),
        new double[] {count - first - second, first, second},
        new double[] {0, slow, seconds - slow});
  }

  private static void check(ServiceReport report) throws IOException {
    assertThat(Json.MAPPER.writeValueAsString(report)).doesNotContain("NaN", "Infinity", "null");
    ServiceReport.Estimate capacity = report.saturationThroughputPerSecond();
    if (capacity == null) {
      assertThat(report.reason()).isNotBlank();
      assertThat(report.state()).isNotEqualTo(State.OK);
    } else {
      assertThat(capacity.estimate()).isPositive().isBetween(capacity.low(), capacity.high());
    }
    report.pools().stream()
        .filter(pool -> pool.advice() != null)
        .forEach(
            pool ->
                assertThat(pool.advice().neededSize())
                    .isPositive()
                    .isBetween(pool.advice().low(), pool.advice().high()));
  }

  private static Observations observations(Random random) {
    List<PoolInfo> pools = POOLS.stream().filter(pool -> random.nextInt(4) > 0).toList();
    double scale = Math.pow(10, 5 * random.nextDouble());
    Map<String, Map<Measure, Double>> typical = new HashMap<>();
    typical.put("", typical(random, scale));
    pools.forEach(pool -> typical.put(pool.name(), typical(random, scale)));
    long step = List.of(5_000, 15_000, 60_000).get(random.nextInt(3));
    int count = 1 + random.nextInt(20);
    double wildness = random.nextInt(3) * 0.7;
    List<Observations.Replica> replicas = new ArrayList<>();
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      List<Interval> intervals = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        Map<String, Readings> readings = new HashMap<>();
        pools.forEach(
            pool ->
                readings.put(pool.name(), readings(random, typical.get(pool.name()), wildness)));
        intervals.add(
            new Interval(
                i * step, (i + 1) * step, readings(random, typical.get(""), wildness), readings));
      }
      replicas.add(new Observations.Replica("r" + left, intervals));
    }
    return new Observations(pools, replicas, count == 1 && random.nextBoolean(), count * step);
  }

  private static Map<Measure, Double> typical(Random random, double scale) {
    Map<Measure, Double> typical = new EnumMap<>(Measure.class);
    for (Measure measure : Measure.values()) {
      int kind = random.nextInt(10);
      boolean unbounded =
          kind == 2
              && List.of(Measure.SIZE, Measure.MAX_SIZE, Measure.QUEUE_CAPACITY).contains(measure);
      double magnitude = Math.pow(10, 3 * random.nextDouble() - (measure.isLevel() ? 0 : 3));
      if (kind > 0) {
        typical.put(
            measure,
            kind == 1
                ? 0
                : unbounded
                    ? Double.POSITIVE_INFINITY
                    : measure.isLevel() ? Math.floor(magnitude) : scale * magnitude);
      }
    }
    return typical;
  }

  private static Readings readings(Random random, Map<Measure, Double> typical, double wildness) {
    Readings.Builder readings = Readings.builder();
    typical.forEach(
        (measure, value) -> {
          double varied =
              measure.isLevel() ? value : value * Math.exp(wildness * random.nextGaussian());
          readings.set(
              measure,
              random.nextInt(50) == 0
                  ? Double.NaN
                  : measure.name().endsWith("SECONDS") ? varied : Math.rint(varied));
        });
    return readings.build();
  }
}
