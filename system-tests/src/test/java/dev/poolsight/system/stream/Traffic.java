package dev.poolsight.system.stream;

import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Scrapes of simulated services, moved in time so that they end now. */
final class Traffic {
  static final int SCRAPE_SECONDS = 10;

  private Traffic() {}

  /** Five connections held for 30 ms: about 165 requests a second for each replica. */
  static Service service(String name, int replicas) {
    return Service.named(name)
        .with(Pool.tomcat(200))
        .with(Pool.hikari("db", 5))
        .endpoint(
            "/orders",
            1,
            Step.sleep(Times.exponential(0.02)),
            Step.hold("db", Step.sleep(Times.exponential(0.03))))
        .withReplicas(replicas);
  }

  static List<Scrape> of(String name, int replicas, int seconds) {
    Simulation simulation = new Simulation(service(name, replicas), name.hashCode());
    List<Scrape> scrapes =
        simulation.record(Load.steps(seconds, 60.0 * replicas), seconds, SCRAPE_SECONDS);
    long now = System.currentTimeMillis() / 1000 * 1000;
    return shift(scrapes, now - simulation.nowMillis());
  }

  /** Services {@code s0}, {@code s1} and so on, of two replicas each, in order of time. */
  static List<Scrape> fleet(int services, int seconds) {
    List<Scrape> scrapes = new ArrayList<>();
    for (int i = 0; i < services; i++) {
      scrapes.addAll(of("s" + i, 2, seconds));
    }
    scrapes.sort(Comparator.comparingLong(Scrape::timeMillis));
    return scrapes;
  }

  static List<Scrape> shift(List<Scrape> scrapes, long millis) {
    return scrapes.stream().map(scrape -> shift(scrape, millis)).toList();
  }

  static Scrape shift(Scrape scrape, long millis) {
    long time = scrape.timeMillis() + millis;
    String text = scrape.text().replace(" " + scrape.timeMillis() + "\n", " " + time + "\n");
    return new Scrape(scrape.instance(), time, text);
  }

  static Scrape replace(Scrape scrape, String text, String replacement) {
    return new Scrape(
        scrape.instance(), scrape.timeMillis(), scrape.text().replace(text, replacement));
  }

  /** The scrapes between two shares of the list. */
  static List<Scrape> part(List<Scrape> scrapes, double from, double to) {
    return scrapes.subList((int) (scrapes.size() * from), (int) (scrapes.size() * to));
  }
}
