package dev.poolsight.agent.advise;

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

  /** The gain at the needed size. It grows with the square root of the way there. */
  double gain;

  Sizes.Reason boundBy = Sizes.Reason.HEADROOM;
  boolean safe = true;
  boolean overloaded;
  boolean collapses;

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
            collapses,
            learning
                ? List.of()
                : List.of(
                    new Conditions.Pool(HTTP, null, threads),
                    new Conditions.Pool(DB, "http", size)),
            (pool, sizes) -> capacityRatio(sizes.getOrDefault("db", size)));
    Map<String, Recommendation> pools =
        learning ? Map.of() : Map.of("db", pool(need, floor), "http", pool(neededThreads, 1));
    return new Advice(conditions, learning ? null : neededReplicas, pools, List.of(), Map.of())
        .with(pools, List.of());
  }

  private double capacityRatio(int other) {
    return need == size
        ? 1
        : 1 + gain * Math.sqrt(Math.max(0, (other - size) / (double) (need - size)));
  }

  private Recommendation pool(int needs, int least) {
    int low = Math.max(least, (int) Math.ceil(needs * 0.85));
    Sizes.Size range = new Sizes.Size(needs, low, (int) Math.ceil(needs * 1.5), least, boundBy);
    return new Recommendation(
        needs, range, 0, "Sized for the peak.", safe ? null : Hold.Cause.ROUGH_FIT.hold("50%"));
  }
}
