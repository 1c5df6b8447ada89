package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;

import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Simulated services that live through an upgrade. Each puts one kind of stored state to use. */
final class UpgradeFleet {
  /** Has a hidden limit that showed at a peak, which only its long history still holds. */
  static final String PEAKED = "peaked";

  /** Its load rises twice, so that the damped size differs from the size needed. */
  static final String RISING = "rising";

  /** Is resized by hand just before the upgrade, which puts its advice on hold. */
  static final String RESIZED = "resized";

  /** Needs more connections only after the upgrade. */
  static final String FOLLOWER = "follower";

  /** Two services on one database. Their names fall into different partitions of two. */
  static final List<String> SHARING = List.of("orders", "billing");

  static final int BUDGET_CONNECTIONS = 82;
  static final String POOL = "db";
  static final String CONFIG =
      """
      databases: [{name: main, max_connections: %d, surge_ratio: 0}]
      services:
        - {name: orders, pools: [{name: hikari, database: main}]}
        - {name: billing, pools: [{name: hikari, database: main}]}
      """
          .formatted(BUDGET_CONNECTIONS);

  private static final double QUERY_SECONDS = 0.2;
  private static final int PAST_SECONDS = 1800;

  /** The story starts this long ago, so that it never reaches the future. */
  private static final int STORY_SECONDS = 3600;

  private final Scenario scenario;
  private final Map<String, Simulation> simulations = new TreeMap<>();
  private final Map<String, Double> ratesPerSecond = new TreeMap<>();
  private final long shiftMillis =
      (System.currentTimeMillis() / 1000 - PAST_SECONDS - STORY_SECONDS) * 1000
          - Simulation.START_MILLIS;

  UpgradeFleet(Scenario scenario) {
    this.scenario = scenario;
    Step query = Step.hold("lock", Step.sleep(Times.exponential(0.01)));
    add(
        service(PEAKED, 20, Step.sleep(Times.exponential(0.01)), query)
            .with(Pool.hidden("lock", 1)),
        20);
    Map.of(RISING, 10, RESIZED, 10, FOLLOWER, 10, "orders", 24, "billing", 12)
        .forEach(
            (name, size) ->
                add(
                    service(name, size, Step.sleep(Times.exponential(QUERY_SECONDS))),
                    0.5 * size / QUERY_SECONDS));
  }

  private static Service service(String name, int connections, Step... query) {
    return Service.named(name)
        .with(Pool.tomcat(200))
        .with(Pool.hikari(POOL, connections))
        .endpoint("/work", 1, Step.sleep(Times.exponential(0.02)), Step.hold(POOL, query));
  }

  private void add(Service service, double perSecond) {
    simulations.put(service.name(), new Simulation(service, service.name().hashCode()));
    ratesPerSecond.put(service.name(), perSecond);
  }

  Set<String> names() {
    return simulations.keySet();
  }

  /** Sends the peak of {@link #PEAKED}, and then two windows of light load. */
  void sendPast() {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    simulations.forEach(
        (name, simulation) -> {
          if (name.equals(PEAKED)) {
            record(name, Load.steps(200, 20, 40, 60, 75, 85, 90, 20), PAST_SECONDS, records);
          } else {
            simulation.run(Load.constant(0), PAST_SECONDS);
          }
        });
    scenario.sendRecords(records);
  }

  /** Sets the load that keeps this share of a service's connections busy. */
  void setUtilisation(String name, double ratio) {
    ratesPerSecond.put(name, ratio * size(name) / QUERY_SECONDS);
  }

  int size(String name) {
    return simulations.get(name).service().pool(POOL).size();
  }

  void resize(String name, int size) {
    simulations.get(name).resize(POOL, size);
  }

  /** Runs every service on, and waits until these agents show the newest scrape of each. */
  void advance(int seconds, Endpoint... agents) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    ratesPerSecond.forEach((name, rate) -> record(name, Load.constant(rate), seconds, records));
    scenario.sendRecords(records);
    for (Endpoint agent : agents) {
      awaitCurrent(agent);
    }
  }

  void awaitCurrent(Endpoint agent) {
    long nowSeconds = (simulations.get(PEAKED).nowMillis() + shiftMillis) / 1000;
    eventually()
        .until(
            agent::services,
            services ->
                services.keySet().equals(names())
                    && services.values().stream()
                        .allMatch(
                            service ->
                                service.path("observed_at_epoch_seconds").asLong() >= nowSeconds));
  }

  /** Keyed by service, so that each one's scrapes stay in order. */
  private void record(
      String name, Load load, int seconds, List<ProducerRecord<byte[], byte[]>> records) {
    for (Scrape scrape : simulations.get(name).record(load, seconds, Traffic.SCRAPE_SECONDS)) {
      records.add(
          scenario.record(
              System.currentTimeMillis(), name, Traffic.shift(scrape, shiftMillis).text()));
    }
  }
}
