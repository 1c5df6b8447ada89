package dev.poolsight.benchmarks.record;

import static dev.poolsight.demo.service.ServiceSpec.CONNECTIONS;
import static dev.poolsight.demo.service.ServiceSpec.THREADS;
import static dev.poolsight.demo.service.Step.query;
import static dev.poolsight.demo.service.Step.sleep;

import dev.poolsight.demo.service.Distribution;
import dev.poolsight.demo.service.ServiceSpec;
import java.util.List;
import java.util.Map;

/**
 * A service to record, the load to offer it, and the resizes to load-test.
 *
 * @param limit the kind of layer that runs out first, by construction
 */
record Design(
    String name,
    String about,
    String limit,
    ServiceSpec spec,
    List<Double> offeredPerSecond,
    List<Map<String, Integer>> resizes) {

  static final List<Design> ALL =
      List.of(
          new Design(
              "two-databases",
              "Every request queries one pool, and 40% also query a second, smaller one, which"
                  + " runs out first.",
              "hikari",
              new ServiceSpec(
                  "billing",
                  Map.of(THREADS, 100, "primary", 6, "reports", 3),
                  Distribution.EXPONENTIAL,
                  1,
                  List.of(sleep(10), query("primary", 15), query("reports", 30).inShare(0.4))),
              List.of(50.0, 110.0, 80.0, 150.0, 125.0, 165.0),
              List.of(Map.of(), Map.of("reports", 9), Map.of("primary", 2))),
          new Design(
              "constant-times",
              "Times do not vary, and threads and connections run out within 6% of each other.",
              "tomcat",
              ServiceSpec.of("tickets", 12, 5, sleep(26), query(CONNECTIONS, 17))
                  .withDistribution(Distribution.CONSTANT),
              List.of(65.0, 125.0, 95.0, 165.0, 140.0, 190.0),
              List.of(Map.of(), Map.of(THREADS, 24), Map.of(THREADS, 20, CONNECTIONS, 10))),
          new Design(
              "two-slot-lock",
              "Every query ends in one of two slots inside the database, which no metric shows.",
              "downstream",
              ServiceSpec.of("inventory", 80, 16, sleep(8), query(CONNECTIONS, 6).thenLock(9))
                  .withLockSlots(2),
              List.of(45.0, 100.0, 75.0, 140.0, 120.0, 170.0),
              List.of(Map.of(), Map.of(CONNECTIONS, 40), Map.of(CONNECTIONS, 3))),
          new Design(
              "short-queries",
              "Four heavy-tailed queries of 1.2 ms a request; HikariCP's timer cuts each down to"
                  + " whole milliseconds.",
              "hikari",
              ServiceSpec.of(
                      "sessions",
                      60,
                      2,
                      query(CONNECTIONS, 1.2),
                      query(CONNECTIONS, 1.2),
                      sleep(12),
                      query(CONNECTIONS, 1.2),
                      query(CONNECTIONS, 1.2))
                  .withDistribution(Distribution.LOGNORMAL),
              List.of(80.0, 150.0, 115.0, 200.0, 170.0, 230.0),
              List.of(Map.of(), Map.of(CONNECTIONS, 3), Map.of(THREADS, 5))));
}
