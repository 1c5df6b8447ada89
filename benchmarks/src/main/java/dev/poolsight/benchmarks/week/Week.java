package dev.poolsight.benchmarks.week;

import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;

/** What happens in the week, whatever the policy: its load, its deploys and the true capacities. */
final class Week {
  static final String SERVICE = "orders";
  static final String DB = "HikariPool-1";
  static final int REPLICAS = 2;
  static final int CONFIGURED_THREADS = 200;

  /** Too few for any weekday's peak. */
  static final int CONFIGURED_CONNECTIONS = 10;

  static final int DAY_MINUTES = 1440;

  /** Thursday to Wednesday, so that the load falls for a weekend and then comes back higher. */
  private static final double[] PEAKS_PER_SECOND = {50, 53, 30, 28, 50, 55, 62};

  private static final double TROUGH_PER_SECOND = 10;

  /** As configured, and after each day's deploy. */
  private static final double[] QUERY_SECONDS = {0.4, 0.4, 0.52, 0.52, 0.34, 0.4, 0.5, 0.4};

  private record Setup(double querySeconds, int threads, int connections) {}

  final long seed;
  final Load load;
  private final int[] deployMinutes = new int[PEAKS_PER_SECOND.length];
  private final Map<Setup, Double> capacities = new HashMap<>();

  Week(long seed) {
    this.seed = seed;
    SplittableRandom random = new SplittableRandom(seed);
    for (int day = 0; day < deployMinutes.length; day++) {
      deployMinutes[day] = day * DAY_MINUTES + random.nextInt(8 * 60, 18 * 60);
    }
    Load cycles =
        seconds ->
            Load.cycle(TROUGH_PER_SECOND, PEAKS_PER_SECOND[(int) (seconds / 86_400)], 86_400)
                .perSecond(seconds);
    load = cycles.noisy(0.1, 120, random.nextLong()).noisy(0.1, 1800, random.nextLong());
  }

  /** The number of deploys up to this minute. */
  int version(int minute) {
    int day = minute / DAY_MINUTES;
    return minute >= deployMinutes[day] ? day + 1 : day;
  }

  static Service service(int version, int threads, int connections) {
    return Service.named(SERVICE)
        .withReplicas(REPLICAS)
        .with(Pool.tomcat(threads))
        .with(Pool.hikari(DB, connections))
        .endpoint(
            "/orders",
            1,
            Step.sleep(Times.exponential(0.1)),
            Step.hold(DB, Step.sleep(Times.exponential(QUERY_SECONDS[version]))));
  }

  double capacityPerSecond(int version, int threads, int connections) {
    return capacities.computeIfAbsent(
        new Setup(QUERY_SECONDS[version], threads, connections),
        setup -> Saturation.perSecond(service(version, threads, connections), seed));
  }
}
