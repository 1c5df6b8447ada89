package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One replica's intervals as flows: its requests with their threads, its other pools, its cores.
 * The borrowers are the requests and the records of its listeners together.
 */
record ReplicaFlows(Flow requests, Flow borrowers, List<Flow> pools, Flow cores) {
  /** A JVM fills its cores by loading and compiling for up to this long, at every deploy. */
  private static final double START_UP_SECONDS = 120;

  static ReplicaFlows of(
      List<PoolInfo> infos,
      List<Interval> intervals,
      TopologyHints hints,
      List<Trouble> earlier,
      Map<String, Link> links) {
    PoolInfo server =
        infos.stream()
            .filter(pool -> pool.role() == PoolInfo.Role.REQUEST)
            .max(Comparator.comparingDouble(pool -> work(pool, intervals)))
            .orElse(null);
    List<FlowSample> requests = new ArrayList<>(intervals.size());
    List<FlowSample> cores = new ArrayList<>(intervals.size());
    for (Interval interval : intervals) {
      Readings threads = server == null ? Readings.NONE : interval.pool(server.name());
      requests.add(FlowSample.ofRequests(interval, threads, size(server, threads, hints)));
      Readings process = interval.replica();
      double count = Objects.requireNonNullElse(hints.cores(), process.get(Measure.CORES));
      boolean young = process.get(Measure.UPTIME_SECONDS) < START_UP_SECONDS;
      cores.add(FlowSample.ofCores(interval, young ? Double.NaN : count));
    }
    List<FlowSample> borrowers = requests;
    for (PoolInfo pool : infos) {
      if (pool.role() == PoolInfo.Role.CONSUMER) {
        borrowers = new ArrayList<>(borrowers);
        for (int i = 0; i < intervals.size(); i++) {
          borrowers.set(i, borrowers.get(i).plus(intervals.get(i).pool(pool.name())));
        }
      }
    }
    List<Flow> pools = new ArrayList<>();
    for (PoolInfo pool : infos) {
      if (pool.role() == PoolInfo.Role.CONSUMER) {
        continue;
      }
      List<FlowSample> samples = new ArrayList<>(intervals.size());
      for (int i = 0; i < intervals.size() && !pool.equals(server); i++) {
        Readings readings = intervals.get(i).pools().get(pool.name());
        if (readings != null) {
          double size = size(pool, readings, hints);
          double callers = borrowers.get(i).inFlight() + tasks(pool, intervals.get(i), links);
          samples.add(FlowSample.ofPool(intervals.get(i), readings, size, callers));
        }
      }
      if (!samples.isEmpty()) {
        pools.add(
            new Flow(pool, false, samples, find(earlier, one -> pool.name().equals(one.pool()))));
      }
    }
    // Whatever was wrong with a pool that requests borrow from was wrong with them too.
    Trouble ofRequests = find(earlier, one -> !standsAlone(infos, one.pool()));
    Flow served = new Flow(server, true, requests, ofRequests);
    return new ReplicaFlows(
        served,
        borrowers.equals(requests) ? served : new Flow(server, true, borrowers, ofRequests),
        pools,
        new Flow(null, false, cores, find(earlier, one -> one.kind() == Trouble.Kind.CORES_FULL)));
  }

  /** The requests' running tasks that may be at a pool with no request under way for each. */
  private static double tasks(PoolInfo pool, Interval interval, Map<String, Link> links) {
    Link link = links.get(pool.name());
    double tasks = 0;
    for (String holder : link == null ? Set.<String>of() : link.heldRatios().keySet()) {
      Link executor = links.get(holder);
      if (executor != null && !executor.heldRatios().containsValue(1.0)) {
        tasks += interval.pool(holder).getOr(Measure.BUSY, 0);
      }
    }
    return tasks;
  }

  /** Tells the server's main connector from one for management. */
  private static double work(PoolInfo pool, List<Interval> intervals) {
    double work = 0;
    for (Interval interval : intervals) {
      Readings readings = interval.pool(pool.name());
      work += readings.getOr(Measure.BUSY, 0) + readings.getOr(Measure.COMPLETIONS, 0);
    }
    return work;
  }

  private static boolean standsAlone(List<PoolInfo> infos, @Nullable String name) {
    return infos.stream()
        .anyMatch(
            pool ->
                (pool.role() == PoolInfo.Role.STANDALONE || pool.role() == PoolInfo.Role.CONSUMER)
                    && pool.name().equals(name));
  }

  private static double size(@Nullable PoolInfo pool, Readings readings, TopologyHints hints) {
    double size = readings.get(Measure.SIZE);
    Integer said = pool == null ? null : hints.sizes().get(pool.name());
    return said == null ? size : said;
  }

  private static @Nullable Trouble find(List<Trouble> earlier, Predicate<Trouble> test) {
    return earlier.stream().filter(test).findFirst().orElse(null);
  }
}
