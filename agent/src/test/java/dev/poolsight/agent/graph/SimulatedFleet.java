package dev.poolsight.agent.graph;

import static dev.poolsight.testkit.sim.Step.call;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;

import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.source.SourceSink;
import dev.poolsight.agent.track.Analysis;
import dev.poolsight.testkit.sim.Call;
import dev.poolsight.testkit.sim.GraphSimulation;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.ServiceGraph;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Simulated services that call each other, whose scrapes go through the real stages. */
public final class SimulatedFleet {
  final GraphSimulation simulation;
  private final List<Scrape> scrapes = new ArrayList<>();

  SimulatedFleet(ServiceGraph graph) {
    simulation = new GraphSimulation(graph, 1);
  }

  /** Its connections are each held for 25 ms, so each carries 40 requests a second. */
  public static Service store(String name, int connections) {
    return Service.named(name)
        .with(Pool.tomcat(200))
        .with(Pool.hikari("db", connections))
        .endpoint("/", 1, hold("db", sleep(Times.exponential(0.025))));
  }

  /** It works for 10 ms, and then calls each of these in turn. */
  public static Service caller(String name, int threads, String... callees) {
    Step[] steps =
        Stream.concat(
                Stream.of(sleep(Times.exponential(0.01))),
                Stream.of(callees).map(callee -> call(Call.to(callee, "/"))))
            .toArray(Step[]::new);
    return Service.named(name).with(Pool.tomcat(threads)).endpoint("/", 1, steps);
  }

  static List<String> codes(ServiceReport report) {
    return report.findings().stream().map(Finding::code).toList();
  }

  SimulatedFleet run(double perSecond, double seconds) {
    scrapes.addAll(simulation.record(Load.constant(perSecond), seconds, 5));
    return this;
  }

  Map<String, ServiceReport> reports() {
    return reports("", Scrape::text);
  }

  Map<String, ServiceReport> reports(String configYaml, Function<Scrape, String> text) {
    Map<String, ServiceReport> reports = new TreeMap<>();
    results(configYaml, text).forEach(one -> reports.put(one.report().service(), one.report()));
    return reports;
  }

  List<ServiceResult> results(String configYaml, Function<Scrape, String> text) {
    Analysis analysis =
        new Analysis(
            ConfigLoader.parse(configYaml),
            (cause, detail) -> {
              throw new AssertionError("Dropped: " + cause + ": " + detail);
            });
    feed(text, analysis);
    return analysis.results();
  }

  void feed(Function<Scrape, String> text, SourceSink sink) {
    Decoders decoders = new Decoders();
    for (Scrape scrape : scrapes) {
      String edited = text.apply(scrape);
      if (!edited.isEmpty()) {
        sink.begin(scrape.instance());
        decoders.decode(edited.getBytes(StandardCharsets.UTF_8), scrape.timeMillis(), sink);
      }
    }
  }
}
