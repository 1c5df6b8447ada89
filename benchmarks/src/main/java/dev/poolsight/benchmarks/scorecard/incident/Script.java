package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.testkit.sim.CallerTotals;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/** What happens to a service, second by second. Every playing meets the same requests. */
record Script(
    Service service, Load load, List<Event> events, int seconds, int scrapeSeconds, long seed) {
  record Event(int second, Consumer<Simulation> action) {}

  /** Is called when a scrape is due. It may scrape the simulation, and resize its pools. */
  @FunctionalInterface
  interface Observer {
    void scrapeDue(int second, Simulation simulation);
  }

  Experience play(Observer observer) {
    Simulation simulation = new Simulation(service.withCommonRandomNumbers(), seed);
    Queue<Event> due =
        new ArrayDeque<>(events.stream().sorted(Comparator.comparingInt(Event::second)).toList());
    List<CallerTotals> totals = new ArrayList<>(List.of(simulation.callers()));
    for (int second = 0; second < seconds; second++) {
      while (!due.isEmpty() && due.element().second <= second) {
        due.remove().action.accept(simulation);
      }
      simulation.run(Load.constant(load.perSecond(second + 0.5)), 1);
      totals.add(simulation.callers());
      if ((second + 1) % scrapeSeconds == 0) {
        observer.scrapeDue(second + 1, simulation);
      }
    }
    return new Experience(totals);
  }
}
