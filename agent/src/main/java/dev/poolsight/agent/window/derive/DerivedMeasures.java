package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.recognise.Columns;
import dev.poolsight.agent.recognise.Entry;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one run of a replica measured: the catalogue's formulas applied, and each pool once. */
public final class DerivedMeasures {
  private static final Measure[] MEASURES = Measure.values();

  /** Settings, which hold until another value is read. They alone may be unbounded. */
  private static final Set<Measure> SETTINGS =
      EnumSet.of(
          Measure.SIZE, Measure.MAX_SIZE, Measure.CORE_SIZE, Measure.QUEUE_CAPACITY, Measure.CORES);

  /** Libraries write "no bound" as the largest int. */
  private static final double UNBOUNDED = 1e9;

  /** A unit and its facts. */
  public record Part(PoolSeries unit, Columns facts) {
    public double at(String fact, int span) {
      int slot = unit.entry.slot(fact);
      return slot < 0 ? Double.NaN : facts.get(slot)[span];
    }

    public boolean knows(String fact) {
      int slot = unit.entry.slot(fact);
      return slot >= 0 && facts.isKnown(slot);
    }

    /** Whether the fact was above 0 in some interval. */
    public boolean shows(String fact) {
      int slot = unit.entry.slot(fact);
      if (slot >= 0) {
        for (double value : facts.get(slot)) {
          if (value > 0) {
            return true;
          }
        }
      }
      return false;
    }
  }

  public final ProcessLifetime run;
  public final List<Part> pools = new ArrayList<>();
  public final List<Part> others = new ArrayList<>();

  /** Null without a request timer. */
  public @Nullable EndpointDeltas endpoints;

  /** Those of the pools that are made of consumer threads. */
  public final List<ListenerPool> listeners = new ArrayList<>(0);

  /** The replica's own measures, in the order of {@link #MEASURES}. */
  private final Columns replica;

  public DerivedMeasures(ProcessLifetime run, @Nullable ContainerFacts container) {
    this.run = run;
    CounterDeltas totals = new CounterDeltas(run);
    replica = new Columns(MEASURES.length, totals.seconds());
    Map<PoolSeries, Columns> read = new LinkedHashMap<>();
    for (PoolSeries unit : run.scrapes.units) {
      if (!unit.entry.isPool()) {
        read.put(unit, totals.of(unit));
      }
    }
    double most =
        read.entrySet().stream()
            .mapToDouble(each -> requests(each.getKey(), each.getValue()))
            .max()
            .orElse(0);
    read.forEach(
        (unit, facts) -> {
          // The busiest request timer speaks: beside gRPC, that of HTTP may see only probes.
          double requests = requests(unit, facts);
          if (requests < 0 || requests == most || endpoints != null) {
            Part part = derive(unit, facts);
            fillReplica(part, false);
            if (requests >= 0 && endpoints == null) {
              endpoints = new EndpointDeltas(run.scrapes.layout, part, totals);
            }
          }
        });
    if (container != null && container.unit != null) {
      fillReplica(
          derive(container.unit, container.over(container.unit, run, totals.seconds())), true);
    }
    completeUptime();
    List<Part> threads = new ArrayList<>(0);
    for (PoolSeries unit : run.scrapes.units) {
      if (unit.entry.isPool() && isInRun(unit)) {
        (unit.entry.isConsumer() ? threads : pools).add(derive(unit, totals.of(unit)));
      }
    }
    if (!threads.isEmpty()) {
      for (ThreadPairing.Group group : ThreadPairing.groups(threads)) {
        ListenerPool listener = new ListenerPool(group, totals.seconds());
        listeners.add(listener);
        pools.add(listener.part);
      }
    }
    dropAliases();
  }

  /** The successes that a unit's request timer counted, or -1 if it has none. */
  private static double requests(PoolSeries unit, Columns facts) {
    int slot = unit.entry.slot("requests");
    return slot >= 0 && facts.has(slot) && unit.entry.slot("request_seconds") >= 0
        ? Arrays.stream(facts.get(slot)).filter(count -> count > 0).sum()
        : -1;
  }

  private boolean isInRun(PoolSeries unit) {
    for (int i = 0; i < unit.size(); i++) {
      if (run.presence(unit.column(i)).count() > 0) {
        return true;
      }
    }
    return unit.size() == 0;
  }

  private Part derive(PoolSeries unit, Columns facts) {
    unit.entry.derive(facts, replica);
    for (Entry.Output output : unit.entry.outputs()) {
      if (facts.has(output.slot())) {
        facts.set(output.slot(), validated(output.measure(), facts.get(output.slot())));
      }
    }
    return new Part(unit, facts);
  }

  /** Libraries use negative numbers for "cannot tell". */
  private static double[] validated(Measure measure, double[] column) {
    boolean setting = SETTINGS.contains(measure);
    boolean positive = setting && measure != Measure.QUEUE_CAPACITY;
    double[] valid = new double[column.length];
    double held = Double.NaN;
    for (int i = 0; i < column.length; i++) {
      double value = column[i];
      if (setting && measure != Measure.CORES && value > UNBOUNDED) {
        value = Double.POSITIVE_INFINITY;
      } else if (!(positive ? value > 0 : value >= 0) || Double.isInfinite(value)) {
        value = setting ? held : Double.NaN;
      }
      held = value;
      valid[i] = value;
    }
    return valid;
  }

  /**
   * The first entry to know a measure gives it, except that a container's quota has the last word.
   */
  private void fillReplica(Part part, boolean container) {
    others.add(part);
    for (Entry.Output output : part.unit().entry.outputs()) {
      int slot = slot(output.measure());
      if (part.facts().isKnown(output.slot())
          && (!replica.has(slot) || (container && output.measure() == Measure.CORES))) {
        replica.set(slot, part.facts().get(output.slot()));
      }
    }
  }

  /**
   * Go and Python export only the start time. A lone dump's time is too doubtful to use with it.
   */
  private void completeUptime() {
    int slot = slot(Measure.UPTIME_SECONDS);
    if (run.spans.get(0).from() == ProcessLifetime.ORIGIN) {
      if (run.spans.get(0).millis() == 0) {
        replica.set(slot, new double[] {Double.NaN});
      }
    } else if (!replica.has(slot)) {
      double[] uptime = new double[run.spans.size()];
      for (int i = 0; i < uptime.length; i++) {
        Row row = run.rows.get(run.spans.get(i).to());
        uptime[i] = row.timeMillis / 1000.0 - run.scrapes.process.startSeconds(row);
      }
      replica.set(slot, validated(Measure.UPTIME_SECONDS, uptime));
    }
  }

  /** Drops each pool that is another's second name: first by name, then one for one by size. */
  private void dropAliases() {
    List<Part> all = List.copyOf(pools);
    List<List<Object>> claimed = new ArrayList<>();
    for (boolean byName : new boolean[] {true, false}) {
      for (Part alias : all) {
        List<String> kinds = alias.unit().entry.config().yieldsTo();
        for (int i = 0; !kinds.isEmpty() && i < pools.size() && pools.contains(alias); i++) {
          Part pool = pools.get(i);
          List<Object> claim = List.of(pool.unit(), alias.unit().entry);
          if (kinds.contains(pool.unit().entry.kind())
              && !claimed.contains(claim)
              && (byName
                  ? pool.unit().pool.equals(alias.unit().pool)
                  : mayBeOneSize(pool, alias))) {
            claimed.add(claim);
            pools.remove(alias);
          }
        }
      }
    }
  }

  private static boolean mayBeOneSize(Part one, Part other) {
    // One agreement is enough, since the two may show a resize a scrape apart.
    boolean compared = false;
    for (int span = 0; span < one.facts().length(); span++) {
      if (one.at("size", span) == other.at("size", span)) {
        return true;
      }
      compared |= !Double.isNaN(one.at("size", span)) && !Double.isNaN(other.at("size", span));
    }
    return !compared;
  }

  public boolean replicaKnows(Measure measure) {
    return replica.isKnown(slot(measure));
  }

  public Readings replicaReadings(int span, Readings.Builder builder) {
    for (int slot = 0; slot < MEASURES.length; slot++) {
      if (replica.has(slot)) {
        builder.set(MEASURES[slot], replica.get(slot)[span]);
      }
    }
    return builder.build();
  }

  public static Readings poolReadings(Part pool, int span, Readings.Builder builder) {
    List<Entry.Output> outputs = pool.unit().entry.outputs();
    for (int i = 0; i < outputs.size(); i++) {
      builder.set(outputs.get(i).measure(), pool.facts().get(outputs.get(i).slot())[span]);
    }
    return builder.build();
  }

  @SuppressWarnings("EnumOrdinal") // Never stored: formulas number the measures the same way.
  private static int slot(Measure measure) {
    return measure.ordinal();
  }
}
