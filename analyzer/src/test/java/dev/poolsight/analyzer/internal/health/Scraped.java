package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * One replica's intervals, written as text: {@code requests=50 db.busy=3}. A measure without a pool
 * is the replica's, and a counter is given as a rate, so that one script serves any scrape
 * interval.
 */
public final class Scraped {
  public static final TopologyHints NO_HINTS =
      new TopologyHints(Map.of(), Map.of(), Map.of(), List.of(), null, false);
  public static final PoolInfo WEB =
      new PoolInfo("web", "tomcat", PoolInfo.Role.REQUEST, "threads", false, null);
  public static final PoolInfo DB =
      new PoolInfo("db", "hikari", PoolInfo.Role.BORROWED, "connections", false, null);
  public static final PoolInfo JOBS =
      new PoolInfo("jobs", "executor", PoolInfo.Role.STANDALONE, "threads", false, null);

  private final int scrapeSeconds;
  private final List<Interval> intervals = new ArrayList<>();

  public Scraped(int scrapeSeconds) {
    this.scrapeSeconds = scrapeSeconds;
  }

  public Scraped then(int seconds, String readings) {
    return then(seconds, unused -> readings);
  }

  /** The readings are a function of the seconds since this call's first interval began. */
  public Scraped then(int seconds, IntFunction<String> readings) {
    for (int at = scrapeSeconds; at <= seconds; at += scrapeSeconds) {
      Map<String, Readings.Builder> builders = new HashMap<>();
      for (String word : readings.apply(at).trim().split(" +", -1)) {
        String[] pair = word.split("=", 2);
        int dot = pair[0].indexOf('.');
        Measure measure = Measure.valueOf(pair[0].substring(dot + 1).toUpperCase(Locale.ROOT));
        builders
            .computeIfAbsent(pair[0].substring(0, Math.max(0, dot)), unused -> Readings.builder())
            .set(measure, Double.parseDouble(pair[1]) * (measure.isLevel() ? 1 : scrapeSeconds));
      }
      Map<String, Readings> pools = new HashMap<>();
      builders.forEach((name, builder) -> pools.put(name, builder.build()));
      Readings replica = pools.containsKey("") ? pools.remove("") : Readings.NONE;
      intervals.add(new Interval(nowMillis(), nowMillis() + 1000L * scrapeSeconds, replica, pools));
    }
    return this;
  }

  public long nowMillis() {
    return 1000L * scrapeSeconds * intervals.size();
  }

  /** The last five minutes. */
  public Observations.Replica replica(String id) {
    int from = Math.max(0, intervals.size() - 300 / scrapeSeconds);
    return new Observations.Replica(id, intervals.subList(from, intervals.size()));
  }

  public Observations observations() {
    List<PoolInfo> pools =
        List.of(WEB, DB, JOBS).stream()
            .filter(
                pool -> intervals.stream().anyMatch(one -> one.pools().containsKey(pool.name())))
            .toList();
    return new Observations(pools, List.of(replica("a")), false, nowMillis());
  }
}
