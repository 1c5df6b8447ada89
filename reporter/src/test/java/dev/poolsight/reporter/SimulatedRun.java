package dev.poolsight.reporter;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.function.IntConsumer;

/** One simulated pool under a resizer. */
final class SimulatedRun {
  final SimulatedPool pool;
  final Supervised resizer;

  SimulatedRun(String kind, int size, double holdSeconds, double arrivalsPerSecond, long seed) {
    MeterRegistry meters = new SimpleMeterRegistry();
    pool = new SimulatedPool(kind, size, meters, seed);
    pool.holdSeconds = holdSeconds;
    pool.arrivalsPerSecond = arrivalsPerSecond;
    resizer = new Supervised(meters, new Bounded(pool, 1, 400));
  }

  SimulatedRun run(int seconds) {
    return run(seconds, second -> {});
  }

  SimulatedRun run(int seconds, IntConsumer eachSecond) {
    for (int second = 0; second < seconds; second++) {
      eachSecond.accept(second);
      pool.runOneSecond();
      resizer.watchdog.check(1);
    }
    return this;
  }

  SimulatedRun advise(int size) {
    resizer.advise(size);
    return this;
  }

  /** Beyond this many slots, each one more costs throughput. An exponent of 1 is a plain lock. */
  SimulatedRun contendedAbove(int slots, double exponent) {
    pool.contention = busy -> Math.pow(Math.max(1, (double) busy / slots), exponent);
    return this;
  }

  int size() {
    return pool.size();
  }
}
