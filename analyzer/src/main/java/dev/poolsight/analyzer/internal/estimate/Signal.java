package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.jspecify.annotations.Nullable;

/**
 * One of a service's times, interval by interval, in which a shift can be looked for. Only timers
 * give one: gauges are read too seldom, and a run of zeros would pass for a change.
 *
 * @param padding added to every value, so that a sliver of a request must move more to count
 */
record Signal(
    Station.Id station,
    Kind kind,
    double padding,
    List<LoadPoint> history,
    List<LoadPoint> recent) {
  /** Below this utilisation, processor time is mostly idle cost, and limits nothing. */
  private static final double CPU_MATTERS_FROM = 0.3;

  /** With fewer visits than this, an interval shows no time. */
  private static final double LEAST_VISITS = 0.5;

  /** What the values are. */
  enum Kind {
    /** A pool's time, without the pools beneath it. */
    OWN_TIME,
    /** A pool's time, with that of the pools beneath it, because they have no timers. */
    WHOLE_TIME,
    VISITS,
    CPU_TIME
  }

  /** Each pool's time and visits, and the processor time of a request. */
  static List<Signal> all(Regime regime, double cores) {
    TimeAttribution times = regime.all();
    List<Signal> signals = new ArrayList<>();
    Station cpu = ProcessorFit.fit(times, regime.whole(), cores);
    for (PoolInfo pool : times.topology().pools()) {
      Station.Id id = Station.Id.pool(pool.name());
      if (times.timed(pool)) {
        double padding =
            Math.max(
                0,
                times.holdSeconds(times.total(), pool) / 2 - times.ownSeconds(times.total(), pool));
        signals.add(
            of(
                regime,
                id,
                Kind.OWN_TIME,
                padding,
                intervals ->
                    times.points(
                        intervals,
                        pool,
                        interval -> ownSeconds(times, interval, pool, cpu) + padding)));
      } else if (times.usage(times.total(), pool).timed()) {
        double outside = outsideSeconds(times, regime.whole(), pool);
        signals.add(
            of(
                regime,
                id,
                Kind.WHOLE_TIME,
                0,
                intervals -> wholeTimes(times, intervals, pool, outside)));
      }
      for (PoolInfo child : times.children(pool)) {
        if (times.backgroundSlots(child) == 0 && times.usage(times.total(), pool).timed()) {
          signals.add(
              of(
                  regime,
                  Station.Id.pool(child.name()),
                  Kind.VISITS,
                  0,
                  intervals ->
                      times.points(
                          intervals, pool, interval -> times.visits(interval, pool, child))));
        }
      }
    }
    if (cpu != null
        && regime.whole().stream()
            .anyMatch(interval -> interval.cpu().utilisation() > CPU_MATTERS_FROM)) {
      ToDoubleFunction<ServiceInterval> each =
          interval ->
              interval.failing()
                  ? Double.NaN
                  : interval.cpu().busy() / times.workPerSecond(interval);
      signals.add(
          of(
              regime,
              Station.Id.CPU,
              Kind.CPU_TIME,
              0,
              intervals -> times.points(intervals, times.topology().top(), each)));
    }
    return signals;
  }

  /** Whether busier cores account for an inner pool's longer holds, as its holders compute too. */
  static boolean stretchedByCores(LevelShift shift, Regime regime, double cores) {
    TimeAttribution times = regime.all();
    if (shift.kind() != Kind.OWN_TIME
        || !shift.slower()
        || !times.topology().parents().containsKey(shift.station().name())) {
      return false;
    }
    Map<Boolean, List<ServiceInterval>> sides =
        regime.recent().stream().collect(Collectors.partitioningBy(shift::holds));
    double now = ServiceInterval.sum(sides.getOrDefault(true, List.of())).cpu().utilisation();
    Station cpu =
        now > Priors.CPU_STRETCHES_FROM ? ProcessorFit.fit(times, regime.whole(), cores) : null;
    double before =
        ServiceInterval.sum(Regime.joined(regime.history(), sides.getOrDefault(false, List.of())))
            .cpu()
            .utilisation();
    return cpu != null
        && cpu.ownSeconds() * (Queues.stretch(cpu, now) - Queues.stretch(cpu, before))
            > shift.to() - shift.from();
  }

  /** Moves a shift in a whole time down to the pool whose gauge shows most of it, if one does. */
  static LevelShift located(LevelShift shift, Regime regime) {
    TimeAttribution times = regime.all();
    ServiceInterval before = ServiceInterval.sum(regime.before());
    ServiceInterval since = ServiceInterval.sum(regime.since());
    double added = shift.to() - shift.from();
    for (PoolInfo pool : times.topology().pools()) {
      if (shift.kind() == Kind.WHOLE_TIME
          && shift.slower()
          && shift.station().name().equals(times.topology().parents().get(pool.name()))) {
        double visits = times.visits(since, times.topology().parent(pool), pool);
        double from = Math.min(shift.from() / visits, times.holdSeconds(before, pool));
        if (from > 0 && visits * (times.holdSeconds(since, pool) - from) > added / 2) {
          return shift.at(Station.Id.pool(pool.name()), from, from + added / visits);
        }
      }
    }
    return shift;
  }

  private static Signal of(
      Regime regime,
      Station.Id station,
      Kind kind,
      double padding,
      Function<List<ServiceInterval>, List<LoadPoint>> points) {
    return new Signal(
        station,
        kind,
        padding,
        counted(points.apply(regime.history())),
        counted(points.apply(regime.recent())));
  }

  /** Restated at a mix that hardly uses a pool, an interval holds a fraction of one visit. */
  private static List<LoadPoint> counted(List<LoadPoint> points) {
    return points.stream()
        .filter(point -> point.perSecond() * point.seconds() >= LEAST_VISITS)
        .toList();
  }

  /** NaN where waits swamp it: for a core, or those beneath that ended in another interval. */
  private static double ownSeconds(
      TimeAttribution times, ServiceInterval interval, PoolInfo pool, @Nullable Station cpu) {
    double own = NetworkFit.ownSeconds(times, interval, pool, cpu);
    double straddling = 0;
    for (PoolInfo child : times.children(pool)) {
      straddling +=
          times.heldRatio(child)
              * times.servedWaiting(interval, child)
              / times.borrowsPerSecond(interval, pool)
              * times.holdSeconds(interval, child)
              / interval.seconds();
    }
    return NetworkFit.coresFull(interval) || straddling > Math.abs(own) / 2
        ? Double.NaN
        : Math.max(0, own);
  }

  /** The timer, less the waits for a full pool beneath, whose gauge is exact while it is full. */
  private static List<LoadPoint> wholeTimes(
      TimeAttribution times,
      List<ServiceInterval> intervals,
      PoolInfo pool,
      double outsideSeconds) {
    List<LoadPoint> points = new ArrayList<>();
    for (ServiceInterval interval : intervals) {
      boolean queued = queued(times, interval, pool);
      double hold = times.holdSeconds(interval, pool);
      double value =
          queued ? Math.min(hold, outsideSeconds + insideSeconds(times, interval, pool)) : hold;
      double perSecond = times.borrowsPerSecond(interval, pool) * interval.replicas();
      if (perSecond > 0
          && value >= 0
          && !NetworkFit.coresFull(interval)
          && !times.inSurge(interval)) {
        points.add(
            new LoadPoint(
                interval.endMillis(),
                interval.seconds(),
                perSecond,
                value,
                perSecond * interval.seconds(),
                times.slots(interval, pool) * interval.replicas(),
                queued || times.full(interval, pool)));
      }
    }
    return points;
  }

  /**
   * The time outside the pools beneath, from the intervals in which no one seems to have waited.
   */
  private static double outsideSeconds(
      TimeAttribution times, List<ServiceInterval> intervals, PoolInfo pool) {
    List<ServiceInterval> free =
        intervals.stream()
            .filter(
                interval ->
                    !queued(times, interval, pool) && times.holdSeconds(interval, pool) >= 0)
            .toList();
    double median =
        new Median()
            .evaluate(
                free.stream().mapToDouble(interval -> times.holdSeconds(interval, pool)).toArray());
    ServiceInterval usual =
        ServiceInterval.sum(
            free.stream().filter(interval -> times.holdSeconds(interval, pool) <= median).toList());
    return free.isEmpty()
        ? 0
        : Math.max(0, times.holdSeconds(usual, pool) - insideSeconds(times, usual, pool));
  }

  private static double insideSeconds(
      TimeAttribution times, ServiceInterval interval, PoolInfo pool) {
    return times.children(pool).stream()
        .mapToDouble(
            child ->
                times.heldRatio(child)
                    * times.visits(interval, pool, child)
                    * times.holdSeconds(interval, child))
        .filter(Double::isFinite)
        .sum();
  }

  private static boolean queued(TimeAttribution times, ServiceInterval interval, PoolInfo pool) {
    return times.children(pool).stream()
        .anyMatch(child -> times.heldRatio(child) > 0 && interval.pool(child.name()).waiting() > 0);
  }
}
