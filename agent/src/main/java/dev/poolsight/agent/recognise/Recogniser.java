package dev.poolsight.agent.recognise;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import dev.poolsight.agent.recognise.Binding.Part;
import dev.poolsight.agent.recognise.LabelReader.Labels;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Picks the pool facts out of samples and groups them by replica. Use one for each thread. */
public final class Recogniser implements SampleSink {
  /** The year 10000 or so. Beyond it, arithmetic on times could overflow. */
  private static final long LATEST_MILLIS = 253_000_000_000_000L;

  /** A scrape with more facts is handed on in parts, each of which fits in a Kafka record. */
  private static final int MAX_BATCH_FACTS = 25_000;

  private final Catalogue catalogue;
  private final Drops drops;
  private final Pods pods;
  private final DatabaseRouter databases;
  private final LabelReader labelReader;
  private final TargetResolver targets = new TargetResolver();
  private final UnreadPools unread = new UnreadPools();
  private final boolean[] readsOwnLabels;
  private final List<String> probePaths;
  private final int nameLength;

  private final Map<Target, OpenBatch> open = new HashMap<>();
  private final List<OpenBatch> batches = new ArrayList<>();
  private @Nullable OpenBatch current;

  public Recogniser(Catalogue catalogue, Config config, Drops drops) {
    this(catalogue, config, drops, new Pods());
  }

  /** Recognisers that read the same cluster's metrics should share their {@link Pods}. */
  public Recogniser(Catalogue catalogue, Config config, Drops drops, Pods pods) {
    this.catalogue = catalogue;
    this.drops = drops;
    this.pods = pods;
    this.databases = new DatabaseRouter(config, pods, drops, this::addRouted);
    this.labelReader = new LabelReader(config.identity());
    this.probePaths = config.requests().probePaths();
    this.nameLength = config.limits().nameLength();
    List<Entry> entries = catalogue.entries();
    this.readsOwnLabels = new boolean[entries.size()];
    for (Entry entry : entries) {
      readsOwnLabels[entry.order()] =
          !entry.isContainer() && labelReader.isAffectedBy(entry.allOwnLabels);
    }
  }

  /** Names the service, and the replica, of the samples that follow where their labels do not. */
  public void source(String fallbackName) {
    source(fallbackName, fallbackName);
  }

  /**
   * The same for a record of a topic. Its key is used only where a record holds a whole scrape,
   * since producers of single samples key them by series or by metric.
   */
  public void source(String key, String topic) {
    targets.fallBackTo(shortened(key), shortened(topic));
  }

  /** Says where a database runs, since its exporter's samples may go to another agent. */
  public void expectDatabase(String instance, String machine) {
    databases.expect(instance, machine);
  }

  private String shortened(String name) {
    return name.isEmpty()
        ? TargetResolver.UNNAMED
        : name.substring(Math.max(0, name.length() - nameLength));
  }

  @Override
  public boolean wants(String name) {
    return catalogue.wants(name) || unread.wants(name);
  }

  @Override
  public void dropped(String cause, String detail) {
    drops.dropped(cause, detail);
  }

  @Override
  public void accept(Sample sample) {
    if (Double.isNaN(sample.value())) {
      return; // A gauge whose object is gone, or a stale marker that lost its bits: no reading.
    }
    List<Binding> bindings = catalogue.exact(sample.name());
    boolean prefixed = bindings.isEmpty();
    if (prefixed) {
      bindings = catalogue.prefixed(sample.name());
    }
    if (bindings.isEmpty()) {
      watch(sample);
    }
    Binding taken = null;
    // Indexed: an iterator for each call costs time in a backlog.
    for (int i = 0; i < bindings.size(); i++) {
      Binding binding = bindings.get(i);
      boolean alternative =
          taken != null
              && taken.entry().equals(binding.entry())
              && taken.fact().equals(binding.fact());
      if (!alternative && binding.matches(sample)) {
        taken = binding;
        read(sample, binding, prefixed);
      }
    }
  }

  /** Hands over what has been recognised since the last call, in the order that it came. */
  public List<FactBatch> drain(long arrivalMillis) {
    List<FactBatch> closed = new ArrayList<>(batches.size());
    for (OpenBatch batch : batches) {
      FactBatch facts = batch.close(arrivalMillis);
      if (facts != null && facts.facts().size() <= MAX_BATCH_FACTS) {
        closed.add(facts);
      } else if (facts != null) {
        for (int from = 0, size = facts.facts().size(); from < size; from += MAX_BATCH_FACTS) {
          closed.add(
              facts.part(facts.facts().subList(from, Math.min(size, from + MAX_BATCH_FACTS))));
        }
      }
    }
    batches.clear();
    open.clear();
    current = null;
    return closed;
  }

  /** Passes on what the gauges of a pool that no entry reads say of its queue. */
  private void watch(Sample sample) {
    Sample queue = unread.queue(sample);
    if (queue != null) {
      catalogue.exact(queue.name()).forEach(binding -> read(queue, binding, false));
    }
  }

  private void read(Sample sample, Binding binding, boolean prefixed) {
    Entry entry = binding.entry();
    Labels labels =
        readsOwnLabels[entry.order()]
            ? labelReader.read(sample.labels(), entry.ownLabels(sample.labels()))
            : labelReader.read(sample.labels());
    RequestLabels.Requests requests = binding.byOutcome() ? requests(sample, labels, entry) : null;
    RequestOutcome outcome = requests == null ? RequestOutcome.SUCCESS : requests.outcome();
    boolean namesItsPod = entry.isContainer() && !labels.names[LabelReader.POD].isEmpty();
    String pool = entry.poolNames.of(sample.labels(), namesItsPod ? Map.of() : sample.resource());
    if ((binding.part() == Part.BUCKET
            && (outcome != RequestOutcome.SUCCESS || splitsBuckets(sample)))
        || (pool == null && (prefixed || (entry.isContainer() && isOfAnotherTarget(sample))))) {
      return; // Rows without a container repeat the containers' totals.
    }
    MetricMapping source = binding.sources().get(outcome.pair);
    boolean level = source.type() == MetricMapping.Type.LEVEL;
    if (!isSound(sample, level)) {
      return;
    }
    Labels resource = labelReader.read(sample.resource());
    double units = binding.part() == Part.NUMBER ? 1 : unitsPerSecond(sample, binding);
    boolean delta = sample.delta() && !level;
    Fact fact =
        new Fact(
            source.id(),
            binding.spelling()
                | (delta ? Fact.DELTA : 0)
                | (Double.isNaN(units) ? Fact.UNIT_UNKNOWN : 0),
            pool != null ? pool : entry.isPool() || entry.isContainer() ? entry.kind() : "",
            labels.seriesHash,
            sample.timeMillis(),
            delta && sample.startMillis() > 0 ? sample.startMillis() : Sample.NO_TIME,
            Double.isNaN(units) || binding.part() == Part.BUCKET ? 0 : sample.value() / units);
    if (entry.isContainer() && isOfAnotherTarget(sample)) {
      routeToPod(sample, fact, labels, resource);
      return;
    }
    Target target = targets.of(labels, resource, keepsScrapesWhole(sample.format()));
    if (entry.isMesh()) {
      routeToCaller(sample, entry, fact, target, labels.name(LabelReader.CLUSTER, resource));
      return;
    }
    if (isTooLong(sample, target.service(), target.replica(), fact.pool())) {
      return;
    }
    if (entry.isDatabase() || entry.isHost()) {
      databases.route(sample, source, fact, target, labels, resource);
      return;
    }
    OpenBatch batch = batchOf(target, labels, resource);
    if (binding.part() == Part.BUCKET) {
      addBucket(batch, sample, binding, fact, units);
    } else {
      add(batch, fact, source.fact().equals(Facts.START_TIME) && !Double.isNaN(units));
    }
    if (requests != null
        && binding.part() == Part.TIME
        && current != null
        && !requests.endpoint().isEmpty()
        && requests.endpoint().length() <= nameLength) {
      current.name(fact, requests.endpoint());
    }
  }

  private RequestLabels.Requests requests(Sample sample, Labels labels, Entry entry) {
    if (labels.requests == null || !labels.requests.readBy().equals(entry.requestLabels)) {
      labels.requests = entry.requestLabels.read(sample, probePaths);
    }
    return labels.requests;
  }

  private boolean isSound(Sample sample, boolean level) {
    if (Double.isInfinite(sample.value()) || (!level && sample.value() < 0)) {
      drops.dropped("bad_value", sample.name() + " is " + sample.value());
      return false;
    }
    if (sample.timeMillis() < 0 || sample.timeMillis() > LATEST_MILLIS) {
      drops.dropped("bad_timestamp", sample.name() + " is stamped " + sample.timeMillis() + " ms");
      return false;
    }
    return true;
  }

  private boolean isTooLong(Sample sample, String service, String replica, String pool) {
    if (Math.max(service.length(), Math.max(replica.length(), pool.length())) <= nameLength) {
      return false;
    }
    drops.dropped(
        "name_too_long",
        sample.name() + " names a service, replica or pool longer than limits.name_length");
    return true;
  }

  /** The name and the format must agree; the catalogue speaks only when both are silent. */
  private double unitsPerSecond(Sample sample, Binding binding) {
    double named = binding.unitsPerSecond();
    double stated = TimeUnits.perSecond(sample.unit());
    double units;
    if (Double.isNaN(named)) {
      units = sample.unit().isEmpty() ? binding.selector().unitsPerSecond() : stated;
    } else {
      units = Double.isNaN(stated) || stated == named ? named : Double.NaN;
    }
    if (Double.isNaN(units) && binding.part() != Part.BUCKET) {
      drops.dropped(
          "ambiguous_unit",
          sample.name()
              + (sample.unit().isEmpty() ? " states no unit" : " has the unit " + sample.unit()));
    }
    return units;
  }

  /** False for a container's metrics that a replica exports itself, under its own labels. */
  private boolean isOfAnotherTarget(Sample sample) {
    Labels resource = labelReader.read(sample.resource());
    return sample.labels().containsKey("id")
        || !labelReader.read(sample.labels()).name(LabelReader.POD, resource).isEmpty();
  }

  private void routeToPod(Sample sample, Fact fact, Labels labels, Labels resource) {
    Pods.Place place = TargetResolver.subject(sample.labels(), labels, resource, fact.pool());
    if (!place.pod().isEmpty()
        && !isTooLong(sample, place.cluster() + place.namespace(), place.pod(), fact.pool())) {
      pods.route(place, fact, this::addRouted);
    }
  }

  private void routeToCaller(Sample sample, Entry entry, Fact fact, Target mesh, String cluster) {
    String caller = entry.callerNames.of(sample);
    if (caller != null && !isTooLong(sample, cluster + caller, mesh.replica(), fact.pool())) {
      addRouted(TargetResolver.seenBy(mesh, cluster, caller), fact);
    }
  }

  private void addRouted(Target target, Fact fact) {
    OpenBatch batch = open.get(target);
    add(batch == null ? start(target) : batch, fact, false);
  }

  private void addBucket(
      OpenBatch batch, Sample sample, Binding binding, Fact shape, double units) {
    String bound = sample.labels().getOrDefault("le", "");
    try {
      double seconds =
          (bound.equalsIgnoreCase("+Inf") ? Double.POSITIVE_INFINITY : Double.parseDouble(bound))
              / units;
      if (!Double.isNaN(seconds)) {
        batch.addBucket(binding.sources(), shape, seconds, sample.value());
      }
    } catch (NumberFormatException e) {
      drops.dropped("bad_value", sample.name() + " has no number in its le label");
    }
  }

  private void add(OpenBatch batch, Fact fact, boolean isStartTime) {
    if (!batch.offer(fact, isStartTime)) {
      start(batch.target).offer(fact, isStartTime);
    }
  }

  private OpenBatch batchOf(Target target, Labels labels, Labels resource) {
    if (current != null && current.target.equals(target)) {
      return current;
    }
    if (!open.containsKey(target) && target.replicaLabelled()) {
      // Without a pod label the replica's own name will do: a pod's host name is the pod's name.
      String container = labels.name(LabelReader.CONTAINER, resource);
      Pods.Place place = TargetResolver.place(labels, resource, target.replica(), container);
      if (place.length() <= 4 * nameLength) {
        pods.learn(place, target, this::addRouted);
      }
    }
    OpenBatch batch = open.get(target);
    current = batch == null ? start(target) : batch;
    return current;
  }

  private OpenBatch start(Target target) {
    OpenBatch batch = new OpenBatch(target);
    batches.add(batch);
    open.put(target, batch);
    current = batch;
    return batch;
  }

  private static boolean keepsScrapesWhole(Format format) {
    return switch (format) {
      case OTLP_PROTOBUF, OTLP_JSON, PROMETHEUS_TEXT, OPENMETRICS -> true;
      default -> false;
    };
  }

  /** These put each bucket in a record of its own, so no one reader is sure to see them all. */
  private static boolean splitsBuckets(Sample sample) {
    return sample.format() == Format.KAFKA_ADAPTER_JSON
        || sample.format() == Format.METRICBEAT_JSON;
  }
}
