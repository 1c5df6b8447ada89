package dev.poolsight.system.oncall;

import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Times.exponential;

import dev.poolsight.testkit.sim.Call;
import dev.poolsight.testkit.sim.DatabaseScrapes;
import dev.poolsight.testkit.sim.GraphSimulation;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.ServiceGraph;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Simulated services in each kind of trouble. Each is in it from {@link #ONSET_SECONDS} on. */
final class Scenes {
  static final String POOL = "HikariPool-1";
  static final int ONSET_SECONDS = 480;
  static final int CHANGE_SECONDS = ONSET_SECONDS - 60;

  /** Rises by a twentieth of what {@code shop} can carry each minute, and passes it after 13. */
  static final Load RAMP = Load.ramp(47, 155, 1080);

  private static final int SCRAPE_SECONDS = 5;

  private Scenes() {}

  /** Five connections, each held for the given time. At 40 ms it saturates at 125 a second. */
  static Service shop(String name, double querySeconds) {
    return Service.named(name)
        .with(Pool.tomcat(200))
        .with(Pool.hikari(POOL, 5))
        .endpoint(
            "/work",
            1,
            compute(exponential(0.002)),
            sleep(exponential(0.015)),
            hold(POOL, sleep(exponential(querySeconds))));
  }

  static List<Scrape> under(Service service, Load load, int seconds) {
    return new Simulation(service, 7).record(load, seconds, SCRAPE_SECONDS);
  }

  static List<Scrape> calm(String name, int seconds) {
    Service service = shop(name, 0.04).withReplicas(2).withRoundRobin();
    return under(service, Load.constant(90).noisy(0.15, 10, 1), seconds);
  }

  static List<Scrape> rising(String name, int seconds) {
    return under(shop(name, 0.04), RAMP, seconds);
  }

  static List<Scrape> saturated(String name, int seconds) {
    return under(shop(name, 0.04), Load.steps(ONSET_SECONDS - 60, 70, 160), seconds);
  }

  static List<Scrape> slowerAfterDeploy(String name, int seconds) {
    Simulation simulation = new Simulation(shop(name, 0.04), 7);
    Load load = Load.constant(40);
    List<Scrape> scrapes = new ArrayList<>(simulation.record(load, 280, SCRAPE_SECONDS));
    simulation.deploy(shop(name, 0.07));
    scrapes.addAll(simulation.record(load, seconds - 280, SCRAPE_SECONDS));
    return scrapes;
  }

  /** Queries take five times as long from a minute before the onset, at an unchanged load. */
  static List<Scrape> slowed(String name, int seconds) {
    return turning(shop(name, 0.04), simulation -> simulation.slow(POOL, 5), seconds);
  }

  /** From the same moment every request hangs outside any pool, and there are no Tomcat gauges. */
  static List<Scrape> hung(String name, int seconds) {
    Service service =
        Service.named(name)
            .with(Pool.tomcat(200))
            .with(Pool.hikari(POOL, 5))
            .endpoint(
                "/work",
                1,
                compute(exponential(0.002)),
                hold(POOL, sleep(exponential(0.02))),
                Step.when("hang", sleep(exponential(1e7))))
            .withoutTomcatMetrics()
            .withAllGauges();
    return turning(service, simulation -> simulation.turn("hang", true), seconds);
  }

  private static List<Scrape> turning(Service service, Consumer<Simulation> change, int seconds) {
    Simulation simulation = new Simulation(service, 7);
    Load load = Load.constant(40);
    List<Scrape> scrapes = new ArrayList<>(simulation.record(load, CHANGE_SECONDS, SCRAPE_SECONDS));
    change.accept(simulation);
    scrapes.addAll(simulation.record(load, seconds - CHANGE_SECONDS, SCRAPE_SECONDS));
    return scrapes;
  }

  static List<Scrape> stalled(String name, int seconds) {
    Simulation simulation = new Simulation(shop(name, 0.04), 7);
    Load load = Load.constant(30);
    int healthySeconds = ONSET_SECONDS - 20;
    List<Scrape> scrapes = new ArrayList<>(simulation.record(load, healthySeconds, SCRAPE_SECONDS));
    simulation.leak(POOL, 5);
    scrapes.addAll(simulation.record(load, seconds - healthySeconds, SCRAPE_SECONDS));
    return scrapes;
  }

  /**
   * Each request to web calls basket, which calls warehouse twice. The limit is warehouse's pool.
   *
   * @param slowSeconds for this long at the end, its queries take five times as long
   */
  static List<Scrape> chain(int seconds, int slowSeconds) {
    Step toWarehouse = Step.call(Call.to("warehouse", "/work"));
    ServiceGraph graph =
        ServiceGraph.of(
            caller("web", Step.call(Call.to("basket", "/work"))),
            caller("basket", Step.visits(2, toWarehouse)),
            shop("warehouse", 0.04));
    GraphSimulation simulation = new GraphSimulation(graph, 7);
    Load load = Load.constant(30);
    List<Scrape> scrapes =
        new ArrayList<>(simulation.record(load, seconds - slowSeconds, SCRAPE_SECONDS));
    simulation.service("warehouse").slow(POOL, 5);
    scrapes.addAll(simulation.record(load, slowSeconds, SCRAPE_SECONDS));
    return scrapes;
  }

  /** Its load changes every minute, and each query takes 8 ms of its database's one core. */
  static List<Scrape> onDatabase(String name, int seconds) {
    double[] perSecond =
        IntStream.rangeClosed(0, seconds / 60)
            .mapToDouble(minute -> minute % 2 == 0 ? 50 : 20)
            .toArray();
    return new DatabaseScrapes(0.008, 100, 0)
        .beside(under(shop(name, 0.02), Load.steps(60, perSecond), seconds));
  }

  private static Service caller(String name, Step calls) {
    return Service.named(name)
        .with(Pool.tomcat(200))
        .with(Pool.hikari(POOL, 10))
        .endpoint(
            "/work", 1, compute(exponential(0.001)), hold(POOL, sleep(exponential(0.005))), calls);
  }

  /** Gives a service or a pool any name, escaped as a client library would. */
  static List<Scrape> renamed(List<Scrape> scrapes, String from, String to) {
    String quoted = '"' + to.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    return scrapes.stream()
        .map(
            s ->
                new Scrape(
                    s.instance(), s.timeMillis(), s.text().replace('"' + from + '"', quoted)))
        .toList();
  }
}
