package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import dev.poolsight.analyzer.internal.series.WindowTrace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A fitting window joined to the long history, cleared of outliers and of whatever came before the
 * last shift.
 *
 * <p>Slices move into the history when the oldest of them nears the end of the window. The newest
 * stay out, since late samples may still complete them. So does whatever follows a change, until
 * that has either lasted or passed.
 */
public final class ServiceFitter {
  /** The share of the window that stays out of the history. */
  private static final double FRESH = 0.4;

  /** The share of the window for which a change must last before the history follows it. */
  private static final double LASTING = 0.7;

  /** Slices this far through the window must be folded in, or the next chance may be too late. */
  private static final double DUE = 0.75;

  /** The share of the window between two chances. */
  private static final double CHANCE_EVERY = 0.15;

  private static final long CHANGE_REPORTED_MILLIS = 3_600_000;

  private final Observations observations;
  private final LoadHistory memory;
  private final TopologyHints declared;
  private final ServiceSeries timeline;
  private final ServiceHealth health;
  private final List<PoolTopology> forest;
  private final List<ServiceInterval> history;
  private final List<ServiceInterval> recent;
  private final @Nullable ChangePoint shift;
  private final long deployedMillis;
  private final Map<String, PoolStatus> pressures = new HashMap<>();
  private final @Nullable TimeAttribution main;

  public ServiceFitter(Observations observations, LoadHistory remembered, TopologyHints declared) {
    this.observations = observations;
    this.declared = declared;
    timeline = ServiceSeries.of(observations);
    // If the service's clock has gone back, what we remember lies in its future.
    boolean rewound =
        !timeline.slices().isEmpty() && newestMillis() < remembered.foldedUntilMillis() - 60_000;
    memory = rewound || observations.lifetime() ? LoadHistory.EMPTY : remembered;
    health = ServiceHealth.of(observations, timeline.live(), declared, memory.troubles());
    history = memory.history();
    List<ServiceInterval> current = after(timeline.slices(), memory.sinceMillis());
    List<ServiceInterval> all = joined(history, after(current, memory.foldedUntilMillis()));
    ServiceInterval total = ServiceInterval.sum(all);
    forest = PoolTopology.forest(observations.pools(), all, total, declared);
    long started = timeline.oldestStartMillis();
    boolean deployed =
        started > memory.foldedUntilMillis() && !all.isEmpty() && all.get(0).endMillis() <= started;
    deployedMillis = deployed ? started : Long.MIN_VALUE;
    if (forest.isEmpty()) {
      recent = List.of();
      shift = null;
      main = null;
      return;
    }
    TimeAttribution accounts = new TimeAttribution(forest.get(0), all, total, declared);
    recent = after(Outliers.removed(accounts, current), memory.foldedUntilMillis());
    shift = ChangePoint.find(accounts, history, recent, deployedMillis);
    List<ServiceInterval> usable = usable();
    main =
        usable.size() == all.size()
            ? accounts
            : new TimeAttribution(forest.get(0), usable, declared);
  }

  /**
   * Whether to call {@link #remember} now that the data has advanced from one time to another. The
   * moments are fixed, so a replay remembers just as the first run did.
   *
   * @param sinceMillis the time of the first data, or any earlier one
   */
  public static boolean isTimeToRemember(
      LoadHistory memory, long sinceMillis, long fromMillis, long toMillis, long windowMillis) {
    long every = (long) (CHANCE_EVERY * windowMillis);
    long folded = memory.foldedUntilMillis();
    return Math.floorDiv(toMillis, every) > Math.floorDiv(fromMillis, every)
        && (toMillis < folded
            || Math.max(sinceMillis, folded) < toMillis - (long) (DUE * windowMillis));
  }

  /** The memory, with the slices that are about to leave the window folded in. */
  public LoadHistory remember(long windowMillis) {
    return folded(windowMillis).with(health.troubles());
  }

  private LoadHistory folded(long windowMillis) {
    if (main == null || observations.lifetime() || timeline.slices().isEmpty()) {
      return memory;
    }
    long until = foldableUntilMillis(windowMillis);
    if (until <= memory.foldedUntilMillis()) {
      return memory;
    }
    LoadHistory next =
        hasChanged() && changedMillis() <= until ? memory.after(change(), shift != null) : memory;
    List<ServiceInterval> old =
        recent.stream().filter(slice -> slice.endMillis() <= until).toList();
    double demand = ArrivalRate.peakPerSecond(main, timeline.slices(), pressures());
    return next.folding(
        main,
        old,
        until,
        demand,
        memory.outages().plus(observations, memory.foldedUntilMillis(), until));
  }

  /** The end of the last slice that may be folded in now, or {@link Long#MIN_VALUE}. */
  private long foldableUntilMillis(long windowMillis) {
    long newest = newestMillis();
    if (memory.foldedUntilMillis() == Long.MIN_VALUE
        && timeline.slices().get(0).endMillis() >= newest - (long) (DUE * windowMillis)) {
      return Long.MIN_VALUE;
    }
    // A young replica may be the first of a deploy, which shows only once the old ones have gone.
    long limit =
        LongStream.concat(
                timeline.startsMillis(),
                hasChanged() ? LongStream.of(changedMillis()) : LongStream.empty())
            .filter(at -> at > newest - (long) (LASTING * windowMillis))
            .map(at -> at - 1)
            .reduce(newest - (long) (FRESH * windowMillis), Math::min);
    return timeline.slices().stream()
        .mapToLong(ServiceInterval::endMillis)
        .filter(end -> end <= limit)
        .max()
        .orElse(Long.MIN_VALUE);
  }

  public ServiceFit fit() {
    List<ServiceFit.Tree> trees = new ArrayList<>();

    ModelFit.Shape shape = shape();
    List<ServiceInterval> usable = usable();
    if (main != null && !timeline.slices().isEmpty()) {
      TreeFit.Present present =
          new TreeFit.Present(
              timeline,
              pressures(),
              shape,
              declared,
              shift == null ? memory.sinceMillis() : shift.afterMillis());
      trees.add(TreeFit.of(main, usable, present, memory.peakPerSecond(newestMillis()), true));
      for (PoolTopology layout : forest.subList(1, forest.size())) {
        // The history is sorted by the main tree's load and cleared by its shifts, so the others
        // take only their peak from it.
        TimeAttribution accounts = new TimeAttribution(layout, timeline.slices(), declared);
        trees.add(
            TreeFit.of(
                accounts,
                timeline.slices(),
                present,
                ArrivalRate.sustained(accounts, history),
                false));
      }
    }
    LoadHistory.Change change = hasChanged() ? change() : memory.change();
    long firstMillis =
        usable.isEmpty()
            ? observations.lastScrapeMillis()
            : usable.get(0).endMillis() - (long) (1000 * usable.get(0).seconds());
    long observedAt = newestMillis();
    boolean ratesKnown = !observations.lifetime() || timeline.oldestStartMillis() != Long.MIN_VALUE;
    return new ServiceFit(
        shape.replicas(),
        Math.max(observedAt, observations.lastScrapeMillis()),
        observations.lifetime(),
        ratesKnown,
        timeline.slices().isEmpty()
            ? 0
            : timeline.slices().get(timeline.slices().size() - 1).seconds(),
        trees,
        change == null ? Math.min(firstMillis, memory.firstMillis()) : change.atMillis(),
        change != null && observedAt - change.atMillis() < CHANGE_REPORTED_MILLIS ? change : null,
        observations.lifetime()
            ? Outages.NONE
            : memory.outages().plus(observations, memory.foldedUntilMillis(), Long.MAX_VALUE),
        ratesKnown
            ? ServiceInterval.sum(
                        ServiceInterval.last(timeline.slices(), PoolStatus.LATELY_SECONDS))
                    .cpu()
                    .busy()
                / shape.cores()
            : Double.NaN,
        throttledRatio(),
        health,
        WindowTrace.of(
            observations,
            timeline.slices(),
            forest.isEmpty() ? PoolInfo.UNSEEN : forest.get(0).top().name()));
  }

  private LoadHistory.Change change() {
    long at = changedMillis();
    List<ServiceInterval> all = joined(history, recent);
    List<ServiceInterval> before = all.stream().filter(slice -> slice.endMillis() <= at).toList();
    double ratio = Double.NaN;
    if (!before.isEmpty()) {
      // Replicas are left as they are now: scaling is no change in the service.
      ModelFit.Shape now = shape();
      Map<String, Double> sizes = new HashMap<>(now.sizes());
      if (deployedMillis != Long.MIN_VALUE) {
        before
            .get(before.size() - 1)
            .pools()
            .forEach(
                (name, usage) ->
                    sizes.computeIfPresent(
                        name, (unused, size) -> usage.slots() >= 1 ? usage.slots() : size));
      }
      ModelFit.Shape then =
          new ModelFit.Shape(now.replicas(), sizes, now.leakedSlots(), now.cores());
      ratio = capacity(usable(), now) / capacity(shift == null ? all : before, then);
    }
    return new LoadHistory.Change(
        at,
        deployedMillis != Long.MIN_VALUE,
        shift == null ? null : shift.pool(),
        shift == null ? 1 : shift.ratio(),
        ratio);
  }

  private double capacity(List<ServiceInterval> slices, ModelFit.Shape shape) {
    TimeAttribution accounts = new TimeAttribution(forest.get(0), slices, declared);
    if (!declared.pipeline().isEmpty()) {
      Network pipeline = PipelineFit.of(accounts, slices, declared.pipeline(), shape);
      return pipeline == null ? Double.NaN : pipeline.capacityPerSecond();
    }
    ModelFit fit = ModelFit.of(accounts, slices, shape, true);
    return fit == null ? Double.NaN : fit.model().capacityPerSecond();
  }

  private boolean hasChanged() {
    return shift != null || deployedMillis != Long.MIN_VALUE;
  }

  private long changedMillis() {
    return shift == null ? deployedMillis : shift.afterMillis();
  }

  private List<ServiceInterval> usable() {
    return shift == null ? joined(history, recent) : after(recent, shift.afterMillis());
  }

  private Map<String, PoolStatus> pressures() {
    if (pressures.isEmpty()) {
      observations
          .pools()
          .forEach(
              pool ->
                  pressures.put(
                      pool.name(),
                      PoolStatus.of(
                          pool, timeline.live(), declared, observations.lifetime(), health)));
    }
    return pressures;
  }

  private ModelFit.Shape shape() {
    Map<String, Double> sizes = new HashMap<>();
    Map<String, Double> leaked = new HashMap<>();
    pressures()
        .forEach(
            (name, pressure) -> {
              sizes.put(name, pressure.size());
              leaked.put(name, pressure.leakedSlots());
            });
    double cores =
        timeline.live().stream()
            .mapToDouble(replica -> ServiceSeries.lastOf(replica).replica().get(Measure.CORES))
            .filter(count -> count > 0)
            .min()
            .orElse(Double.NaN);
    return new ModelFit.Shape(
        Math.max(1, timeline.live().size()),
        sizes,
        leaked,
        declared.cores() == null ? cores : declared.cores());
  }

  private double throttledRatio() {
    double periods = 0;
    double throttled = 0;
    for (Observations.Replica replica : timeline.live()) {
      for (Interval interval : replica.intervals()) {
        Readings readings = interval.replica();
        if (interval.endMillis() > newestMillis() - 120_000
            && readings.has(Measure.CPU_PERIODS)
            && readings.has(Measure.THROTTLED_PERIODS)) {
          periods += readings.get(Measure.CPU_PERIODS);
          throttled += readings.get(Measure.THROTTLED_PERIODS);
        }
      }
    }
    return throttled / periods;
  }

  private long newestMillis() {
    return timeline.slices().isEmpty()
        ? observations.lastScrapeMillis()
        : timeline.slices().get(timeline.slices().size() - 1).endMillis();
  }

  private static List<ServiceInterval> after(List<ServiceInterval> slices, long millis) {
    return slices.stream().filter(slice -> slice.endMillis() > millis).toList();
  }

  private static List<ServiceInterval> joined(
      List<ServiceInterval> first, List<ServiceInterval> second) {
    List<ServiceInterval> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
