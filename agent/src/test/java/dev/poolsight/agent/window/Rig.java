package dev.poolsight.agent.window;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Recogniser;
import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Decodes, recognises and windows records as the running agent does, by way of the stored bytes.
 */
public final class Rig {
  public static final long T0 = 1_750_000_000_000L;

  /** An arrival long after any payload, as when a recording is replayed. */
  public static final long REPLAYED = T0 + 30 * 86_400_000L;

  public final List<String> drops = new ArrayList<>();
  public final Map<String, ServiceWindow> windows = new TreeMap<>();
  private final Config config;
  private final Catalogue catalogue;
  private final Recogniser recogniser;
  private final Decoders decoders = new Decoders();

  public Rig() {
    this("");
  }

  public Rig(String yaml) {
    config = ConfigLoader.parse(yaml);
    catalogue = Catalogue.of(config);
    recogniser = new Recogniser(catalogue, config, (cause, detail) -> drops.add(cause));
    recogniser.source("topic");
  }

  public Rig key(String key) {
    recogniser.source(key, "topic");
    return this;
  }

  public List<FactBatch> recognise(byte[] record, long timeMillis, long arrivalMillis) {
    decoders.decode(record, timeMillis, recogniser);
    return recogniser.drain(arrivalMillis);
  }

  public Rig add(FactBatch batch) {
    windows
        .computeIfAbsent(batch.service(), name -> newWindow())
        .add(FactBatchV1.fromBytes(FactBatchV1.toBytes(batch)));
    return this;
  }

  public ServiceWindow newWindow() {
    return new ServiceWindow(catalogue, config, (cause, detail) -> drops.add(cause));
  }

  public Rig send(byte[] record) {
    recognise(record, T0, REPLAYED).forEach(this::add);
    return this;
  }

  /** Sends untimed text, stamped so many seconds after {@link #T0}. */
  public Rig at(double seconds, String text) {
    return at(seconds, text, REPLAYED);
  }

  public Rig at(double seconds, String text, long arrivalMillis) {
    recognise(text.getBytes(UTF_8), millis(seconds), arrivalMillis).forEach(this::add);
    return this;
  }

  public static long millis(double seconds) {
    return T0 + Math.round(seconds * 1000);
  }

  public ServiceWindow window() {
    assertThat(windows).hasSize(1);
    return windows.values().iterator().next();
  }

  public Observations seen() {
    return window().observations();
  }

  public List<String> replicas() {
    return seen().replicas().stream().map(Observations.Replica::id).toList();
  }

  public List<Interval> intervals() {
    return seen().replicas().stream().flatMap(replica -> replica.intervals().stream()).toList();
  }

  public Interval last() {
    List<Interval> intervals = intervals();
    return intervals.get(intervals.size() - 1);
  }

  /** Each pool as "kind name". */
  public List<String> pools() {
    return seen().pools().stream().map(pool -> pool.kind() + " " + pool.name()).toList();
  }

  public PoolInfo onlyPool() {
    assertThat(seen().pools()).hasSize(1);
    return seen().pools().get(0);
  }

  public List<String> missing() {
    return window().gaps().stream().map(MissingMetric::missing).toList();
  }
}
