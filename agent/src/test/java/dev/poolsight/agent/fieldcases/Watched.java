package dev.poolsight.agent.fieldcases;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.AdviceState;
import dev.poolsight.agent.advise.Advised;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.IngestStatus;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.Recogniser;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.store.ResultV1;
import dev.poolsight.agent.track.ServiceTracker;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.UnaryOperator;

/** A simulated service whose scrapes go through the real stages. */
final class Watched {
  static final String DB = "HikariPool-1";

  private static final Drops NO_DROPS =
      (cause, detail) -> {
        throw new AssertionError("Dropped: " + cause + ": " + detail);
      };

  final Simulation simulation;
  private final Decoders decoders = new Decoders();
  private final Recogniser recogniser;
  private final ServiceTracker tracker;
  private final Adviser adviser;
  private AdviceState adviceState = AdviceState.EMPTY;
  private double scrapeSeconds = 5;
  private UnaryOperator<String> edit = text -> text;

  Watched(Service service) {
    this(service, "");
  }

  Watched(Service service, String configYaml) {
    Config config = ConfigLoader.parse(configYaml);
    Catalogue catalogue = Catalogue.of(config);
    adviser = new Adviser(config);
    simulation = new Simulation(service, 1);
    recogniser = new Recogniser(catalogue, config, NO_DROPS);
    tracker = new ServiceTracker(service.name(), catalogue, config, NO_DROPS);
  }

  /** Request threads over one connection pool, and one endpoint that does these steps. */
  static Service web(int threads, int connections, Step... steps) {
    return Service.named("app")
        .with(Pool.tomcat(threads))
        .with(Pool.hikari(DB, connections))
        .endpoint("/work", 1, steps);
  }

  static Step takes(double meanMillis) {
    return Step.sleep(Times.exponential(meanMillis / 1000));
  }

  /** Six steps of load over five minutes, the last of them the highest. */
  static Load stepsUpTo(double perSecond) {
    return Load.steps(50, 0.38, 0.69, 0.54, 0.92, 0.77, 1).times(perSecond);
  }

  static List<String> codes(ServiceReport report) {
    return report.findings().stream().map(Finding::code).toList();
  }

  static Finding finding(ServiceReport report, String code) {
    assertThat(codes(report)).as(report.verdict()).contains(code);
    return report.findings().get(codes(report).indexOf(code));
  }

  static PoolReport pool(ServiceReport report, String name) {
    List<String> names = report.pools().stream().map(PoolReport::pool).toList();
    assertThat(names).contains(name);
    return report.pools().get(names.indexOf(name));
  }

  static ServiceReport.Estimate saturation(ServiceReport report) {
    assertThat(report.saturationThroughputPerSecond()).as(report.verdict()).isNotNull();
    return report.saturationThroughputPerSecond();
  }

  Watched scrapedEvery(double seconds) {
    scrapeSeconds = seconds;
    return this;
  }

  /** Rewrites each scrape from now on, for what the simulator does not emit by itself. */
  Watched editing(UnaryOperator<String> change) {
    edit = change;
    return this;
  }

  /** Runs on under this load, and assesses at the end. */
  ServiceReport after(double seconds, Load load) {
    return after(seconds, load, UnaryOperator.identity());
  }

  /** The same, with the advice damped as a running agent does. */
  ServiceReport dampedAfter(double seconds, Load load) {
    return after(
        seconds,
        load,
        undamped -> {
          Advised advised = adviser.advise(undamped, adviceState, name -> List.of());
          adviceState = advised.state();
          return advised.advice();
        });
  }

  ServiceReport stale() {
    return tracker.assess().asStale("No data for ten minutes.").report();
  }

  ServiceResult result() {
    return tracker.assess();
  }

  Assessment assessment() {
    return tracker.assess().assess(WhatIf.AS_IT_IS);
  }

  private ServiceReport after(double seconds, Load load, UnaryOperator<Advice> damping) {
    for (Scrape scrape : simulation.record(load, seconds, scrapeSeconds)) {
      recogniser.source(scrape.instance());
      byte[] record = edit.apply(scrape.text()).getBytes(StandardCharsets.UTF_8);
      decoders.decode(record, scrape.timeMillis(), recogniser);
      recogniser.drain(scrape.timeMillis()).forEach(tracker::add);
    }
    return tracker.assess(IngestStatus.NORMAL, damping).report();
  }

  /** The same question, put to an agent that has only read the stored result. */
  ServiceReport whatIfElsewhere(WhatIf question) {
    return Predictions.report(
        ResultV1.fromBytes(ResultV1.of(0, 0, tracker.assess()).toBytes()).read(), question);
  }

  ServiceReport whatIf(WhatIf question) {
    return Predictions.report(tracker.assess(), question);
  }
}
