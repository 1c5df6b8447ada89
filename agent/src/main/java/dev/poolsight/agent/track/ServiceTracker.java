package dev.poolsight.agent.track;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.IngestStatus;
import dev.poolsight.agent.assess.PoolNames;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.findings.Findings;
import dev.poolsight.agent.findings.InputFindings;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.DatabaseKey;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.window.MissingMetric;
import dev.poolsight.agent.window.ServiceWindow;
import dev.poolsight.analyzer.internal.estimate.HistoryUpdater;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.estimate.ServiceFitter;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.observe.Observations;
import java.util.List;
import java.util.function.UnaryOperator;

/** One service's window and long history. It runs on the data's own time, on one thread. */
public final class ServiceTracker {
  private final String service;
  private final ServiceConfig serviceConfig;
  private final Config config;
  private final ServiceWindow window;
  private LoadHistory memory = LoadHistory.EMPTY;

  /** No data is older. Until the data span most of a window, there is nothing to remember. */
  private long earliestMillis = Long.MAX_VALUE;

  /**
   * A crash can leave the stored history ahead of the stored window, until the input is replayed.
   */
  private boolean replaying;

  public ServiceTracker(String service, Catalogue catalogue, Config config, Drops drops) {
    this.service = service;
    this.config = config;
    serviceConfig = config.service(service);
    window = new ServiceWindow(catalogue, config, drops);
    window.name(service);
  }

  /** Adds facts in any order; adding them again changes nothing. */
  public void add(FactBatch batch) {
    long before = window.newestMillis();
    window.add(batch);
    long newest = window.newestMillis();
    earliestMillis = Math.min(earliestMillis, Math.min(newest, batch.newestMillis()));
    long windowMillis = config.window().millis();
    replaying &= before < memory.foldedUntilMillis();
    if (!replaying
        && !DatabaseKey.matches(service)
        && HistoryUpdater.isTimeToRemember(memory, earliestMillis, before, newest, windowMillis)) {
      memory = fitter(window.observations()).remember(windowMillis);
    }
  }

  /** The result so far, with undamped advice. */
  public ServiceResult assess() {
    return assess(IngestStatus.NORMAL, UnaryOperator.identity());
  }

  /** The result so far, for a service on its own. */
  public ServiceResult assess(IngestStatus ingest, UnaryOperator<Advice> damping) {
    return assess(ingest, UnaryOperator.identity(), damping);
  }

  /**
   * The result so far. A lone scrape counts as too little, since more are on their way.
   *
   * @param linking adds what the rest of the fleet means for this service
   */
  public ServiceResult assess(
      IngestStatus ingest, UnaryOperator<WhatIfInputs> linking, UnaryOperator<Advice> damping) {
    Observations seen = window.observations();
    if (seen.lifetime()) {
      seen = new Observations(seen.pools(), List.of(), false, seen.lastScrapeMillis());
    }
    return assess(linking.apply(inputs(fitter(seen).fit(), ingest)), damping);
  }

  /** A service's whole flow, from its fit and those of its callees to its result. */
  ServiceResult assess(WhatIfInputs inputs, UnaryOperator<Advice> damping) {
    Assessment assessment = new Assessment(service, inputs, WhatIf.AS_IT_IS);
    Advice advice = damping.apply(Advice.undamped(assessment));
    List<Finding> findings = Findings.of(assessment, advice);
    return ServiceResult.of(assessment, advice, findings);
  }

  /** The fit when no more data will come, so that a lone scrape gives lifetime averages. */
  WhatIfInputs conclude() {
    return inputs(fitter(window.observations()).fit(), IngestStatus.NORMAL);
  }

  public ServiceWindow window() {
    return window;
  }

  public LoadHistory history() {
    return memory;
  }

  public void restore(LoadHistory stored) {
    memory = stored;
    earliestMillis = Long.MIN_VALUE;
    replaying = true;
  }

  private WhatIfInputs inputs(ServiceFit fit, IngestStatus ingest) {
    List<MissingMetric> gaps = window.gaps();

    String blocker =
        gaps.stream()
            .filter(MissingMetric::blocking)
            .map(gap -> "the metrics lack " + gap.missing() + ". " + gap.remedy())
            .findFirst()
            .orElse(null);
    return new WhatIfInputs(
        fit, serviceConfig, config.advice(), InputFindings.of(gaps), blocker, ingest);
  }

  private ServiceFitter fitter(Observations observations) {
    return new ServiceFitter(
        observations, memory, PoolNames.declared(observations.pools(), serviceConfig));
  }
}
