package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;

/**
 * Endpoints of unlike costs, whose shares move. The mix settles on their weights for the end of a
 * run, and the load test has that one. Until then the total moves against the cost, so that the
 * tightest resource is as busy as the case's load says.
 */
final class MixDraw {
  private static final String DB = "HikariPool-1";
  private static final String LOCK = "hidden";

  /** A little over the minute that an estimate is for. */
  private static final double SETTLED_SECONDS = 75;

  // What an endpoint uses: indexes of its seconds.
  private static final int CPU = 0;
  private static final int QUERY = 1;
  private static final int OWN = 2;

  private final SplittableRandom random;
  private final int count;
  private final double[] weights;
  private final double[][] seconds;
  private final int limit;
  private final boolean locked;
  private final boolean gradual;
  private final long seed;
  private final double[] servers = new double[3];

  MixDraw(SplittableRandom random) {
    this.random = random;
    count = new int[] {2, 2, 3, 4, 6, 10, 24}[random.nextInt(7)];
    weights = new double[count];
    Arrays.setAll(weights, i -> Math.exp(random.nextDouble(-2.5, 0)));
    seconds = new double[3][count];
    limit = new int[] {QUERY, QUERY, QUERY, CPU, CPU, OWN}[random.nextInt(6)];
    locked = limit == QUERY && random.nextInt(4) == 0;
    gradual = random.nextBoolean();
    seed = random.nextLong();
  }

  /**
   * The endpoints and their pools.
   *
   * @param perSecond the capacity aimed at for one replica
   * @param times the distribution with a given mean
   */
  Service build(Service base, int cores, double perSecond, DoubleFunction<Times> times) {
    int connections = random.nextInt(2, 16);
    int threads = limit == OWN ? random.nextInt(8, 41) : 200;
    int lockSlots = random.nextInt(1, 5);
    servers[CPU] = cores;
    servers[QUERY] =
        locked ? lockSlots / (double) base.replicas() : limit == OWN ? threads / 4.0 : connections;
    servers[OWN] = threads;
    for (int use = CPU; use <= OWN; use++) {
      double[] costs = seconds[use];
      Arrays.setAll(costs, i -> Math.exp(random.nextDouble(-3, 0)));
      double demand = servers[use] / perSecond * (use == limit ? 1 : random.nextDouble(0.05, 0.4));
      double scale =
          (use == OWN && limit != OWN ? random.nextDouble(0.003, 0.05) : demand)
              / mean(costs, weights);
      Arrays.setAll(costs, i -> costs[i] * scale);
    }
    Service service =
        base.with(Pool.tomcat(threads))
            .with(Pool.hikari(DB, locked ? 20 : (int) Math.ceil(servers[QUERY])));
    service = locked ? service.with(Pool.hidden(LOCK, lockSlots)) : service;
    for (int i = 0; i < count; i++) {
      int borrows = random.nextInt(1, 4);
      Step query = Step.sleep(times.apply(seconds[QUERY][i] / borrows));
      service =
          service.endpoint(
              uri(i),
              weights[i],
              Step.compute(times.apply(seconds[CPU][i])),
              Step.sleep(times.apply(seconds[OWN][i])),
              Step.visits(borrows, Step.hold(DB, locked ? Step.hold(LOCK, query) : query)));
    }
    return service;
  }

  /** The service with a mix that takes a new form about six times in a run this long. */
  Service moving(Service service, double runSeconds) {
    double settled = runSeconds - SETTLED_SECONDS;
    Service moving = service;
    for (int i = 0; i < count; i++) {
      int index = i;
      moving =
          moving.withPopularity(
              uri(i), at -> at >= settled ? 1 : factor(index, 6 * (settled - at) / runSeconds));
    }
    return moving;
  }

  String description() {
    return Sheet.format(" %d endpoints, %s mix", count, gradual ? "drifting" : "jumping");
  }

  /** Of one endpoint's rate, this many forms before the settled one. */
  private double factor(int index, double formsBefore) {
    int form = (int) formsBefore;
    double along = gradual ? formsBefore - form : 1;
    double[] rates = new double[count];
    Arrays.setAll(
        rates,
        i ->
            weights[i]
                * Math.exp((1 - along) * logFactor(i, form) + along * logFactor(i, form + 1)));
    return rates[index] / weights[index] * pressure(weights) / pressure(rates);
  }

  private double logFactor(int index, int form) {
    return form == 0 ? 0 : new SplittableRandom(seed + 1000L * form + index).nextDouble(-1.5, 1.5);
  }

  private double pressure(double[] rates) {
    double total = Arrays.stream(rates).sum();
    double cpu = mean(seconds[CPU], rates);
    double query = mean(seconds[QUERY], rates);
    double whole = cpu + query + mean(seconds[OWN], rates);
    return total
        * Math.max(whole / servers[OWN], Math.max(cpu / servers[CPU], query / servers[QUERY]));
  }

  private static double mean(double[] values, double[] weights) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += values[i] * weights[i];
    }
    return sum / Arrays.stream(weights).sum();
  }

  private static String uri(int index) {
    return "/route" + index;
  }
}
