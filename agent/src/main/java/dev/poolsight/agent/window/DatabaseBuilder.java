package dev.poolsight.agent.window;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.DatabaseConfig;
import dev.poolsight.agent.recognise.DatabaseKey;
import dev.poolsight.agent.window.derive.ContainerFacts;
import dev.poolsight.agent.window.derive.DerivedMeasures;
import dev.poolsight.agent.window.derive.ProcessLifetime;
import dev.poolsight.agent.window.derive.Scrapes;
import dev.poolsight.agent.window.table.Replica;
import dev.poolsight.analyzer.internal.database.Database;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.analyzer.internal.series.RateSeries;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One pass over the window of a database: its exporter, with its container, and its host. */
final class DatabaseBuilder {
  /** Bounds the size of a record. The quieter schemas are still found by the processor. */
  private static final int MAX_SCHEMAS = 32;

  private static final class Schema {
    final RateSeries.Builder transactions = new RateSeries.Builder();
    double connections = Double.NaN;
  }

  private static final class Processor {
    final RateSeries.Builder busyCores = new RateSeries.Builder();
    double cores = Double.NaN;
  }

  private final String instance;
  private final Map<String, Schema> schemas = new TreeMap<>();
  private final Map<String, Processor> processors = new HashMap<>();
  private final Readings.Builder readings = Readings.builder();
  private String kind = "";
  private long observedAtMillis;
  private String machine = "";
  private double maxConnections = Double.NaN;
  private double usableConnections = Double.NaN;

  DatabaseBuilder(String instance) {
    this.instance = instance;
  }

  /** Adds the replica's intervals that end after a time on the window's clock. */
  void add(Replica replica, long afterMillis) {
    Scrapes scrapes = new Scrapes(replica);
    ContainerFacts container =
        replica.container == null ? null : new ContainerFacts(replica.container, instance);
    Processor processor = new Processor();
    processors.put(replica.id, processor);
    for (int i = 0; !scrapes.mixed && i < scrapes.runs.size(); i++) {
      ProcessLifetime run =
          ProcessLifetime.between(
              scrapes,
              scrapes.runs.get(i),
              i == scrapes.runs.size() - 1,
              afterMillis - replica.offsetMillis);
      if (!run.spans.isEmpty()) {
        add(new DerivedMeasures(run, container), replica.offsetMillis, processor);
      }
    }
  }

  private void add(DerivedMeasures measured, long offsetMillis, Processor processor) {
    for (int s = 0; s < measured.run.spans.size(); s++) {
      ProcessLifetime.Span span = measured.run.spans.get(s);
      long end = measured.run.rows.get(span.to()).timeMillis + offsetMillis;
      long start = end - span.millis();
      double seconds = span.millis() / 1000.0;
      Readings own = measured.replicaReadings(s, readings);
      processor.busyCores.add(start, end, own.get(Measure.CPU_SECONDS) / seconds);
      processor.cores = own.getOr(Measure.CORES, processor.cores);
      for (DerivedMeasures.Part part : measured.others) {
        if (part.unit().entry.isDatabase()) {
          kind = part.unit().entry.kind();
          observedAtMillis = end;
          Schema schema = schemas.computeIfAbsent(part.unit().pool, unused -> new Schema());
          schema.transactions.add(start, end, part.at("completions", s) / seconds);
          double open = part.at("open", s);
          schema.connections = Double.isNaN(open) ? schema.connections : open;
          if (part.at("max_size", s) > 0) {
            machine = part.unit().pool;
            maxConnections = part.at("max_size", s);
            usableConnections = part.at("size", s);
          }
        }
      }
    }
  }

  /** Null until the exporter has been scraped twice. */
  @Nullable Database build(Config config) {
    if (kind.isEmpty()) {
      return null;
    }
    List<Database.Schema> all = new ArrayList<>();
    schemas
        .values()
        .forEach(one -> all.add(new Database.Schema(one.transactions.build(), one.connections)));
    Processor processor =
        processors.getOrDefault(
            DatabaseKey.hostReplica(machine), processors.getOrDefault(instance, new Processor()));
    DatabaseConfig entry = config.database(instance);
    Double configuredCores = entry == null ? null : entry.cores();
    return new Database(
        instance,
        kind,
        observedAtMillis,
        machine,
        maxConnections,
        usableConnections,
        all.stream()
            .mapToDouble(Database.Schema::connections)
            .filter(Double::isFinite)
            .reduce(Double::sum)
            .orElse(Double.NaN),
        configuredCores == null ? processor.cores : configuredCores,
        processor.busyCores.build(),
        all.stream()
            .filter(schema -> schema.transactions().mean() > 0)
            .sorted(Comparator.comparingDouble(schema -> -schema.transactions().mean()))
            .limit(MAX_SCHEMAS)
            .toList());
  }
}
