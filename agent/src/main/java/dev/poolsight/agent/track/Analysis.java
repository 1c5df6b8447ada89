package dev.poolsight.agent.track;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.graph.DatabaseLinks;
import dev.poolsight.agent.graph.FleetGraph;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.DatabaseKey;
import dev.poolsight.agent.recognise.Recogniser;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.source.SourceSink;
import dev.poolsight.analyzer.internal.database.Database;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.UnaryOperator;

/** Every stage in memory, for input that has an end: files, a watched URL, a past range. */
public final class Analysis implements SourceSink {
  private static final int MAX_SERVICES = 20_000;
  private static final int MAX_SAMPLES_HELD = 50_000;

  private final Config config;
  private final Drops drops;
  private final Catalogue catalogue;
  private final Recogniser recogniser;
  private final ReorderBuffer buffer = new ReorderBuffer();
  private final Map<String, ServiceTracker> trackers = new ConcurrentHashMap<>();

  /** All input arrives at once. Data stamped later than this come from a clock that is ahead. */
  private final long arrivalMillis = System.currentTimeMillis();

  private long lastMillis;
  private int held;

  public Analysis(Config config, Drops drops) {
    this.config = config;
    Object lock = new Object();
    this.drops =
        (cause, detail) -> {
          synchronized (lock) {
            drops.dropped(cause, detail);
          }
        };
    catalogue = Catalogue.of(config);
    recogniser = new Recogniser(catalogue, config, this.drops);
  }

  @Override
  public void begin(String sourceName) {
    collect();
    recogniser.source(sourceName);
  }

  @Override
  public boolean wants(String name) {
    return recogniser.wants(name);
  }

  @Override
  public void accept(Sample sample) {
    // Draining between scrapes keeps each one whole, as it would be on Kafka.
    if (held >= MAX_SAMPLES_HELD || Math.abs(sample.timeMillis() - lastMillis) >= 900) {
      collect();
    }
    lastMillis = sample.timeMillis();
    held++;
    recogniser.accept(sample);
  }

  @Override
  public void dropped(String cause, String detail) {
    drops.dropped(cause, detail);
  }

  /** The result for every service so far, by name, with undamped advice. */
  public List<ServiceResult> results() {
    collect();
    List<String> services = List.copyOf(buffer.services());
    Map<String, WhatIfInputs> fits = new ConcurrentSkipListMap<>();
    services.parallelStream().forEach(service -> conclude(service, fits));
    buffer.emptied();
    FleetGraph fleet = FleetGraph.of(DatabaseLinks.addTo(fits, databases(), config), config);
    Map<String, WhatIfInputs> linked = new TreeMap<>(fits);
    linked.replaceAll((service, inputs) -> inputs.with(fleet.dependencies(service)));
    return List.copyOf(linked.entrySet()).parallelStream()
        .map(each -> tracker(each.getKey()).assess(each.getValue(), UnaryOperator.identity()))
        .toList();
  }

  private List<Database> databases() {
    return trackers.keySet().stream()
        .filter(DatabaseKey::matches)
        .sorted()
        .map(key -> tracker(key).window().database())
        .filter(Objects::nonNull)
        .toList();
  }

  private void conclude(String service, Map<String, WhatIfInputs> fits) {
    ServiceTracker tracker = tracker(service);
    buffer.drain(service, tracker::add);
    if (DatabaseKey.matches(service)) {
      return;
    }
    WhatIfInputs inputs = tracker.conclude();
    if (tracker.window().hasPoolsOrRequests()) {
      fits.put(service, inputs);
    }
  }

  private void collect() {
    held = 0;
    for (var batch : recogniser.drain(arrivalMillis)) {
      if (buffer.services().size() < MAX_SERVICES || buffer.services().contains(batch.service())) {
        buffer.add(batch);
      } else {
        drops.dropped("too_many_services", batch.service());
      }
    }
    if (buffer.full()) {
      buffer.drainOlderHalf(batch -> tracker(batch.service()).add(batch));
    }
  }

  private ServiceTracker tracker(String service) {
    return trackers.computeIfAbsent(
        service, unused -> new ServiceTracker(service, catalogue, config, drops));
  }
}
