package dev.poolsight.agent.doctor;

import dev.poolsight.agent.assess.TargetMatch;
import dev.poolsight.agent.window.ServiceWindow;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Lists what a service's window holds. */
final class Inventory {
  private Inventory() {}

  static Checkup.Service of(String name, ServiceWindow window, List<TargetMatch> matches) {
    Observations seen = window.observations();
    List<Interval> all =
        seen.replicas().stream()
            .flatMap(replica -> replica.intervals().stream())
            .sorted(Comparator.comparingLong(Interval::endMillis).reversed())
            .toList();
    double[] lengths = all.stream().mapToDouble(Interval::seconds).sorted().toArray();
    boolean timed = !seen.lifetime() && lengths.length > 0;
    return new Checkup.Service(
        name,
        seen.replicas().size(),
        timed ? seen.replicas().stream().mapToInt(r -> r.intervals().size()).max().orElse(0) : 0,
        timed ? Double.valueOf(lengths[lengths.length / 2]) : null,
        measures(all, Interval::replica),
        seen.ownPools().stream().map(pool -> pool(pool, all)).toList(),
        matches.isEmpty() ? null : matches.stream().map(Inventory::call).toList(),
        window.gaps());
  }

  private static Checkup.Call call(TargetMatch match) {
    return new Checkup.Call(match.target(), match.service(), match.outcome().word(), match.doubt());
  }

  private static Checkup.Pool pool(PoolInfo pool, List<Interval> newestFirst) {
    double size =
        newestFirst.stream()
            .mapToDouble(interval -> interval.pool(pool.name()).get(Measure.SIZE))
            .filter(value -> !Double.isNaN(value))
            .findFirst()
            .orElse(Double.NaN);
    return new Checkup.Pool(
        pool.name(),
        pool.kind(),
        Double.isFinite(size) ? Integer.valueOf((int) Math.round(size)) : null,
        Double.isInfinite(size),
        measures(newestFirst, interval -> interval.pool(pool.name())));
  }

  private static List<String> measures(List<Interval> all, Function<Interval, Readings> of) {
    return Arrays.stream(Measure.values())
        .filter(measure -> all.stream().anyMatch(interval -> of.apply(interval).has(measure)))
        .map(measure -> measure.name().toLowerCase(Locale.ROOT))
        .toList();
  }
}
