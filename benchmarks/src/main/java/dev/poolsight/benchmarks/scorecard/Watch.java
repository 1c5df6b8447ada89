package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.AdviceState;
import dev.poolsight.agent.advise.Advised;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.IngestStatus;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Recogniser;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.store.AdviceStateV1;
import dev.poolsight.agent.store.HistoryV1;
import dev.poolsight.agent.store.ReplicaV1;
import dev.poolsight.agent.track.Analysis;
import dev.poolsight.agent.track.ServiceTracker;
import dev.poolsight.testkit.sim.Scrape;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The running agent's stages for one simulated service, without Kafka. */
public final class Watch {
  /** The simulator writes nothing that deserves dropping. */
  static final Drops NO_DROPS =
      (cause, detail) -> {
        throw new IllegalStateException("A simulated scrape was dropped: " + cause + ": " + detail);
      };

  private final String service;
  private final Config config;
  private final Catalogue catalogue;
  private final Decoders decoders = new Decoders();
  private final Recogniser recogniser;
  private final Adviser adviser;
  private AdviceState adviceState = AdviceState.EMPTY;
  private ServiceTracker tracker;

  public Watch(String service, Config config) {
    this.service = service;
    this.config = config;
    adviser = new Adviser(config);
    catalogue = Catalogue.of(config);
    recogniser = new Recogniser(catalogue, config, NO_DROPS);
    tracker = new ServiceTracker(service, catalogue, config, NO_DROPS);
  }

  /** What {@code analyze} would report on these scrapes of one service. */
  public static ServiceReport analyze(List<Scrape> scrapes, Config config) {
    Analysis analysis = new Analysis(config, NO_DROPS);
    Decoders decoders = new Decoders();
    analysis.begin("simulation");
    scrapes.forEach(scrape -> decoders.decode(scrape.bytes(), scrape.timeMillis(), analysis));
    return analysis.results().get(0).report();
  }

  public void add(Scrape scrape) {
    recogniser.source(scrape.instance());
    decoders.decode(scrape.bytes(), scrape.timeMillis(), recogniser);
    for (FactBatch batch : recogniser.drain(scrape.timeMillis())) {
      tracker.add(batch);
    }
  }

  /** The undamped report. */
  public ServiceReport assess() {
    return tracker.assess().report();
  }

  /** The report as it would be published, with damped advice. */
  public ServiceReport advise() {
    return tracker.assess(IngestStatus.NORMAL, this::damp).report();
  }

  private Advice damp(Advice undamped) {
    Advised advised = adviser.advise(undamped, adviceState, other -> List.of());
    adviceState = advised.state();
    return advised.advice();
  }

  /** Goes on from nothing but the bytes that an agent saves. */
  public void restart() {
    Map<String, byte[]> replicas = new HashMap<>();
    // Nothing has drained them since the last restart, so these are all that have reported since.
    for (String id : tracker.window().drainChanged()) {
      byte[] bytes = ReplicaV1.toBytes(tracker.window(), id);
      if (bytes != null) {
        replicas.put(id, bytes);
      }
    }
    byte[] memory = HistoryV1.toBytes(tracker.history());
    tracker = new ServiceTracker(service, catalogue, config, NO_DROPS);
    replicas.forEach((id, bytes) -> ReplicaV1.restore(tracker.window(), id, bytes));
    tracker.restore(HistoryV1.fromBytes(memory));
    adviceState = AdviceStateV1.fromBytes(AdviceStateV1.toBytes(adviceState));
  }
}
