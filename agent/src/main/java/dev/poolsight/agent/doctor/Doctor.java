package dev.poolsight.agent.doctor;

import dev.poolsight.agent.assess.IngestStatus;
import dev.poolsight.agent.assess.PoolNames;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.graph.DatabaseLinks;
import dev.poolsight.agent.graph.FleetGraph;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.DatabaseKey;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Pods;
import dev.poolsight.agent.recognise.PoolGauge;
import dev.poolsight.agent.recognise.Recogniser;
import dev.poolsight.agent.source.SourceSink;
import dev.poolsight.agent.window.ServiceWindow;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.database.Database;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.estimate.ServiceFitter;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Runs input through the real stages up to the window, and keeps count of what they pass over. */
public final class Doctor implements SourceSink {
  private static final int MAX_SERVICES = 20_000;
  private static final int SAMPLES_BETWEEN_DRAINS = 20_000;

  private final Config config;
  private final Catalogue catalogue;
  private final boolean readsEverything;
  private final long nowMillis;
  private final Pods pods = new Pods();
  private final Recogniser recogniser;
  private final Decoders decoders = new Decoders();
  private final UnusedMetrics unused;
  private final DraftEntries drafts = new DraftEntries();

  private final Map<Format, Long> formats = new EnumMap<>(Format.class);
  private final Map<String, Checkup.Drop> drops = new TreeMap<>();
  private final Map<String, ServiceWindow> windows = new TreeMap<>();
  private String position = "";
  private int held;
  private long lastMillis;

  /**
   * Starts a checkup.
   *
   * @param readsEverything false where asking for a metric is costly, as from a Prometheus server
   */
  public Doctor(Config config, boolean readsEverything, long nowMillis) {
    this.config = config;
    this.catalogue = Catalogue.of(config);
    this.readsEverything = readsEverything;
    this.nowMillis = nowMillis;
    this.recogniser = new Recogniser(catalogue, config, this, pods);
    this.unused = new UnusedMetrics(catalogue);
  }

  @Override
  public void begin(String sourceName) {
    recogniser.source(sourceName);
  }

  /** Reads one record of a topic. The position says where it is, for a person. */
  public void record(String topic, String key, byte[] value, long timestampMillis, String where) {
    position = where + ": ";
    recogniser.source(key, topic);
    try {
      formats.putIfAbsent(decoders.decode(value, timestampMillis, this), 0L);
    } catch (UndecodableException e) {
      dropped(e.reason(), String.valueOf(e.getMessage()));
    }
    drain(timestampMillis);
  }

  @Override
  public boolean wants(String name) {
    return readsEverything || recogniser.wants(name);
  }

  @Override
  public void accept(Sample sample) {
    formats.merge(sample.format(), 1L, Long::sum);
    if (!catalogue.wants(sample.name())) {
      unused.add(sample.name());
      PoolGauge gauge = recogniser.wants(sample.name()) ? PoolGauge.of(sample.name()) : null;
      if (gauge == null) {
        return;
      }
      drafts.add(sample, gauge);
    }
    boolean betweenScrapes = Math.abs(sample.timeMillis() - lastMillis) >= 1000;
    if (held >= SAMPLES_BETWEEN_DRAINS * (betweenScrapes ? 1 : 5)) {
      drain(nowMillis);
    }
    held++;
    lastMillis = sample.timeMillis();
    recogniser.accept(sample);
  }

  @Override
  public void dropped(String cause, String detail) {
    drops.compute(
        cause,
        (same, old) ->
            old == null
                ? new Checkup.Drop(cause, 1, position + detail)
                : new Checkup.Drop(cause, old.count() + 1, old.example()));
  }

  private void drain(long arrivalMillis) {
    held = 0;
    for (FactBatch batch : recogniser.drain(arrivalMillis)) {
      if (windows.size() < MAX_SERVICES || windows.containsKey(batch.service())) {
        windows
            .computeIfAbsent(batch.service(), name -> new ServiceWindow(catalogue, config, this))
            .add(batch);
      } else {
        dropped("too_many_services", "doctor looks at the first " + MAX_SERVICES);
      }
    }
  }

  /** A match is checked against the rates on both sides, which only a fit has. */
  private Map<String, WhatIfInputs> fitsIfAnyCallsOr(boolean databases) {
    Map<String, Observations> seen = new TreeMap<>();
    windows.forEach((name, window) -> seen.put(name, window.observations()));
    seen.keySet().removeIf(name -> !Objects.requireNonNull(windows.get(name)).hasPoolsOrRequests());
    Map<String, WhatIfInputs> fits = new TreeMap<>();
    if (databases
        || seen.values().stream()
            .anyMatch(one -> one.pools().stream().anyMatch(PoolInfo::isCall))) {
      seen.forEach(
          (name, one) -> {
            ServiceConfig settings = config.service(name);
            TopologyHints hints = PoolNames.declared(one.pools(), settings);
            ServiceFit fit = new ServiceFitter(one, LoadHistory.EMPTY, hints).fit();
            fits.put(
                name,
                new WhatIfInputs(
                    fit, settings, config.advice(), List.of(), null, IngestStatus.NORMAL));
          });
    }
    return fits;
  }

  public Checkup checkup() {
    drain(nowMillis);
    List<Checkup.Service> services = new ArrayList<>();
    List<String> withoutPools = new ArrayList<>();
    List<Database> databases =
        windows.values().stream().map(ServiceWindow::database).filter(Objects::nonNull).toList();
    Map<String, WhatIfInputs> fits =
        DatabaseLinks.addTo(fitsIfAnyCallsOr(!databases.isEmpty()), databases, config);
    FleetGraph fleet = FleetGraph.of(fits, config);
    windows.forEach(
        (name, window) -> {
          if (DatabaseKey.matches(name)) {
            return;
          }
          if (window.hasPoolsOrRequests()) {
            services.add(Inventory.of(name, window, fleet.matches(name)));
          } else {
            withoutPools.add(name);
          }
        });
    Map<String, Long> byName = new LinkedHashMap<>();
    formats.forEach((format, count) -> byName.put(format.name().toLowerCase(Locale.ROOT), count));
    return new Checkup(
        byName,
        services,
        databases.isEmpty()
            ? null
            : databases.stream().map(one -> DatabaseInventory.of(one, fits)).toList(),
        new Checkup.Ignored(
            unused.names(),
            unused.samples(),
            unused.poolLike(),
            withoutPools,
            pods.unmatchedSamples(),
            drafts.yaml()),
        List.copyOf(drops.values()));
  }
}
