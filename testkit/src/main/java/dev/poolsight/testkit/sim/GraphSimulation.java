package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A graph of services at work, on one clock. One seed, one history. */
public final class GraphSimulation {
  private final Peers peers;
  private final Simulation entry;

  public GraphSimulation(ServiceGraph graph, long seed) {
    this(graph, seed, false);
  }

  GraphSimulation(ServiceGraph graph, long seed, boolean patient) {
    Agenda agenda = new Agenda(seed);
    Map<String, Simulation> running = new LinkedHashMap<>();
    peers = new Peers(running, patient);
    graph.services().forEach((name, one) -> running.put(name, new Simulation(one, agenda, peers)));
    entry = service(graph.entry());
    graph
        .steadyPerSecond()
        .forEach(
            (name, perSecond) -> keepArriving(service(name), Times.exponential(1 / perSecond)));
  }

  /** One of the services, to change it or to read its truth. */
  public Simulation service(String name) {
    return peers.named(name);
  }

  /** Runs on without scraping, with this load at the entry. Its time counts from this call. */
  public void run(Load load, double seconds) {
    entry.run(load, seconds);
  }

  /** Runs on with this load at the entry, scraping every service after each period. */
  public List<Scrape> record(Load load, double seconds, double scrapeSeconds) {
    return entry.record(load, seconds, scrapeSeconds, this::scrape);
  }

  private List<Scrape> scrape() {
    List<Scrape> scrapes = new ArrayList<>();
    peers.running().values().forEach(service -> scrapes.addAll(service.scrape()));
    return scrapes;
  }

  private static void keepArriving(Simulation at, Times gap) {
    at.agenda.after(
        gap.sampleSeconds(at.agenda.random),
        () -> {
          at.send(() -> {});
          keepArriving(at, gap);
        });
  }
}
