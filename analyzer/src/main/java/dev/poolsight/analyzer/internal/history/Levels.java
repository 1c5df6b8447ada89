package dev.poolsight.analyzer.internal.history;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.history.LoadHistory.Level;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.MixChange;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Sums intervals into a bounded number of levels of load. */
final class Levels {
  private static final int MAX_LEVELS = 24;

  /** Levels are this far apart: close enough that hold time is nearly straight within one. */
  private static final double LEVEL_RATIO = 1.1;

  /** Replica counts within about 40%, and sizes within about 13%, share a level. */
  private static final int REPLICA_BINS_PER_LOG = 3;

  private static final int SIZE_BINS_PER_LOG = 8;

  /** Mixes share a level until this share of the requests, or of their time, has clearly moved. */
  private static final double MIX_DISTANCE = 0.25;

  /** Each level forgets all but about this much, so that it follows slow drift. */
  private static final double LEVEL_SECONDS = 900;

  private Levels() {}

  /**
   * A new list of the levels, with the intervals that end after a time added as they were measured.
   */
  static List<Level> folded(
      List<Level> levels,
      TimeAttribution times,
      List<ServiceInterval> intervals,
      long sinceMillis) {
    List<Level> next = new ArrayList<>(levels);
    for (ServiceInterval given : intervals) {
      ServiceInterval interval = given.measured();
      double load = times.workPerSecond(interval) * interval.replicas();
      if (load > 0 && interval.endMillis() > sinceMillis) {
        fold(
            next,
            new Level(
                (int) Math.floor(Math.log(load) / Math.log(LEVEL_RATIO)),
                shape(times, interval),
                interval));
      }
    }
    while (next.size() > MAX_LEVELS) {
      next.remove(mostRedundant(next));
    }
    return next;
  }

  private static void fold(List<Level> levels, Level added) {
    for (int i = 0; i < levels.size(); i++) {
      Level level = levels.get(i);
      if (level.load() == added.load()
          && level.shape() == added.shape()
          && !MixChange.exceeds(
              level.slice().classes(),
              added.slice().classes(),
              MixChange.CLEAR_SIGMAS,
              MIX_DISTANCE)) {
        ServiceInterval kept =
            level.slice().times(Math.min(1, LEVEL_SECONDS / level.slice().seconds()));
        // A pool that is no longer reported leaves with the first slice that lacks it.
        ServiceInterval sum = ServiceInterval.sum(List.of(kept, added.slice()));
        sum.pools().keySet().retainAll(added.slice().pools().keySet());
        levels.set(i, new Level(added.load(), added.shape(), sum));
        return;
      }
    }
    levels.add(added);
  }

  /** A hash of replicas, sizes, full pools and failing. It is stored, so it is frozen. */
  private static int shape(TimeAttribution times, ServiceInterval interval) {
    int shape = (int) Math.round(REPLICA_BINS_PER_LOG * Math.log(interval.replicas()));
    shape += interval.failing() ? 100 : 0;
    for (PoolInfo pool : times.topology().pools()) {
      double slots = times.slots(interval, pool);
      shape +=
          pool.name().hashCode()
              * (int) Math.round(SIZE_BINS_PER_LOG * Math.log(Math.min(slots, 1e6)));
      // Sorting by a sampled gauge would part its high readings from its low ones, as if by load.
      shape += times.usage(interval, pool).timed() && times.full(interval, pool) ? 1000 : 0;
    }
    return shape;
  }

  /** The level that others stand closest to. The highest and lowest loads say most, and stay. */
  private static int mostRedundant(List<Level> levels) {
    levels.sort(
        Comparator.comparingInt(Level::load).thenComparingLong(level -> level.slice().endMillis()));
    int least = 1;
    double smallest = Double.POSITIVE_INFINITY;
    int highest = levels.get(levels.size() - 1).load();
    for (int i = 1; i < levels.size() - 1; i++) {
      double gap = levels.get(i + 1).load() - levels.get(i - 1).load() + 0.5;
      double worth = gap * Math.pow(LEVEL_RATIO, levels.get(i).load() - highest);
      if (worth < smallest) {
        smallest = worth;
        least = i;
      }
    }
    return least;
  }
}
