package dev.poolsight.analyzer.internal.series;

import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.jspecify.annotations.Nullable;

/**
 * The work that has reached a replica and not yet left it. Arrivals are departures plus its growth,
 * so load stays level in a chart while completions fall.
 *
 * <p>Once a replica takes no more in, only its sockets or a queue's gauge show further growth.
 * Without either the growth is unknown, and must not be drawn as callers having gone away.
 */
final class Backlog {
  /** A lower count can be the highest twice running by chance, with no bound behind it. */
  private static final double LEAST_UNSTATED_BOUND = 8;

  private static final class Sums {
    final Mean growthPerSecond = new Mean();
    final Mean inFlight = new Mean();
  }

  private final NavigableMap<Long, Sums> byEndMillis = new TreeMap<>();
  private final List<String> pools;
  private final boolean ofRequests;

  /** That of one pool or, for null, of the requests, in each of the points. */
  Backlog(Observations observations, @Nullable String pool, List<ServiceInterval> points) {
    ofRequests = pool == null;
    pools =
        pool != null
            ? List.of(pool)
            : observations.pools().stream()
                .filter(each -> each.role() != PoolInfo.Role.STANDALONE)
                .map(PoolInfo::name)
                .toList();
    String entrance =
        pool != null
            ? pool
            : observations.pools().stream()
                .filter(each -> each.role() == PoolInfo.Role.REQUEST)
                .map(PoolInfo::name)
                .findFirst()
                .orElse(PoolInfo.UNSEEN);
    points.forEach(point -> byEndMillis.put(point.endMillis(), new Sums()));
    observations.replicas().forEach(replica -> add(replica.intervals(), entrance));
  }

  /** In one replica, as is {@link #inFlight}; NaN if unknown. */
  double growthPerSecond(ServiceInterval point) {
    return byEndMillis.ceilingEntry(point.endMillis()).getValue().growthPerSecond.getResult();
  }

  double inFlight(ServiceInterval point) {
    return byEndMillis.ceilingEntry(point.endMillis()).getValue().inFlight.getResult();
  }

  private void add(List<Interval> intervals, String entrance) {
    double[] held = intervals.stream().mapToDouble(this::held).toArray();
    double bound = unstatedBound(held);
    for (int i = 1; i < held.length; i++) {
      Interval now = intervals.get(i);
      Map.Entry<Long, Sums> point = byEndMillis.ceilingEntry(now.endMillis());
      if (point == null) {
        continue;
      }
      Readings door = now.pool(entrance);
      boolean full =
          door.has(Measure.SIZE)
              ? door.get(Measure.BUSY) >= door.get(Measure.SIZE)
              : held[i] >= bound;
      double growth = held[i] - held[i - 1];
      if (full && !door.has(Measure.WAITING)) {
        double sockets =
            now.replica().get(Measure.SOCKETS)
                - intervals.get(i - 1).replica().get(Measure.SOCKETS);
        growth = ofRequests ? Math.max(growth, sockets) : Double.NaN;
      }
      point.getValue().growthPerSecond.increment(growth / now.seconds());
      if (now.replica().has(Measure.IN_FLIGHT)) {
        point.getValue().inFlight.increment(now.replica().get(Measure.IN_FLIGHT));
      }
    }
  }

  /** Each gauge sees a part of the same requests, so the largest is nearest to all of them. */
  private double held(Interval interval) {
    double held = ofRequests ? interval.replica().get(Measure.IN_FLIGHT) : Double.NaN;
    for (String name : pools) {
      Readings pool = interval.pool(name);
      double callers = pool.get(Measure.BUSY) + pool.getOr(Measure.WAITING, 0);
      held = Double.isNaN(held) || callers > held ? callers : held;
    }
    return held;
  }

  /** The highest count, if it stood still there: a thread pool that reports no size is full. */
  private static double unstatedBound(double[] held) {
    double highest = Arrays.stream(held).filter(Double::isFinite).max().orElse(0);
    for (int i = 1; i < held.length && highest >= LEAST_UNSTATED_BOUND; i++) {
      if (held[i] == highest && held[i - 1] == highest) {
        return highest;
      }
    }
    return Double.POSITIVE_INFINITY;
  }
}
