package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.Gain;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.List;
import java.util.Map;

/** A service whose undamped advice a test dictates. */
final class Scripted {
  static final long START = 1_767_571_200;

  private static final PoolInfo HTTP =
      new PoolInfo("http", "tomcat", PoolInfo.Role.REQUEST, "threads", false, "threads");
  private static final PoolInfo DB =
      new PoolInfo("db", "hikari", PoolInfo.Role.BORROWED, "connections", false, "pool-10.size");

  final String name;
  long now = START;
  long fittedSince = START - 120;
  boolean learning;
  int replicas = 1;
  int neededReplicas = 1;
  int size = 10;
  int need = 10;
  int floor = 1;
  int threads = 200;
  int neededThreads = 200;
  double capacity = 100;
  double highestLoadRatio = 0.6;

  /** The fewest connections and replicas that a day of disuse may leave; 0 for the need. */
  int reserve;

  int reserveReplicas;
  boolean troubled;

  /** The share of the gain that holds under every explanation. */
  double assuredShare = 1;

  Benefit benefit;

  /** The gain at the needed size. It grows with the square root of the way there. */
  double gain;

  Sizes.Reason boundBy = Sizes.Reason.HEADROOM;
  boolean safe = true;
  boolean overloaded;

  Scripted(String name) {
    this.name = name;
  }

  Advice advice() {
    Conditions conditions =
        new Conditions(
            name,
            now,
            replicas,
            learning ? "Needs two minutes of traffic." : null,
            learning ? 0 : fittedSince,
            highestLoadRatio,
            learning ? 0 : capacity,
            overloaded,
            troubled,
            false,
            Math.max(reserveReplicas, neededReplicas),
            learning
                ? List.of()
                : List.of(
                    new Conditions.Pool(HTTP, null, threads, 100_000),
                    new Conditions.Pool(DB, "http", size, Math.max(need, reserve))),
            (pool, sizes) -> gainAt(sizes.getOrDefault("db", size)));
    Map<String, Recommendation> pools =
        learning
            ? Map.of()
            : Map.of(
                "db",
                pool(size, need, floor, benefit),
                "http",
                pool(threads, neededThreads, 1, null));
    return new Advice(
            conditions,
            learning ? null : Math.max(replicas, neededReplicas),
            pools,
            List.of(),
            Map.of())
        .with(pools, List.of());
  }

  private Gain gainAt(int other) {
    double ratio =
        need == size ? 0 : gain * Math.sqrt(Math.max(0, (other - size) / (double) (need - size)));
    return new Gain(ratio, assuredShare * ratio);
  }

  private Recommendation pool(int has, int needs, int least, Benefit cutFor) {
    int low = Math.max(least, (int) Math.ceil(needs * 0.85));
    Sizes.Size range = new Sizes.Size(needs, low, (int) Math.ceil(needs * 1.5), least, boundBy);
    return new Recommendation(
        cutFor == null ? Math.max(has, needs) : needs,
        range,
        Gain.NONE,
        "Sized for the peak.",
        cutFor,
        safe ? null : Hold.Cause.ROUGH_FIT.hold("50%"));
  }
}
