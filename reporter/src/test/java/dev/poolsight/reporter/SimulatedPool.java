package dev.poolsight.reporter;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.ArrayDeque;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.IntToDoubleFunction;

/**
 * A pool with Poisson arrivals, lognormal holds and a queue. As in Spring Boot, its request timer
 * misses the wait for a Tomcat thread, and includes the wait for anything else.
 */
final class SimulatedPool implements ResizablePool {
  private record Job(double timedFrom, double endsAt, boolean fails) {}

  double arrivalsPerSecond;
  double holdSeconds;
  int queueCapacity = 2000;
  boolean reportsActivity = true;
  boolean countsCompletions = true;

  /** By how many slots are busy: a factor on the hold time, and the chance of failing. */
  IntToDoubleFunction contention = busy -> 1;

  IntToDoubleFunction failureChance = busy -> 0;

  private final String kind;
  private final SplittableRandom random;
  private final Timer succeeded;
  private final Timer failed;
  private final Queue<Double> arrivedAt = new ArrayDeque<>();
  private final Queue<Job> running =
      new PriorityQueue<>((a, b) -> Double.compare(a.endsAt, b.endsAt));
  private int size;
  private long completed;
  private double now;

  SimulatedPool(String kind, int size, MeterRegistry meters, long seed) {
    this.kind = kind;
    this.size = size;
    random = new SplittableRandom(seed);
    succeeded = meters.timer("http.server.requests", "status", "200");
    failed = meters.timer("http.server.requests", "status", "503");
  }

  void runOneSecond() {
    double end = now + 1;
    while (true) {
      admit();
      double arrival = now + random.nextExponential() / arrivalsPerSecond;
      double departure = running.isEmpty() ? Double.POSITIVE_INFINITY : running.peek().endsAt;
      now = Math.min(end, Math.min(arrival, departure));
      if (now == departure) {
        Job job = running.remove();
        (job.fails ? failed : succeeded)
            .record((long) (1e9 * (now - job.timedFrom)), TimeUnit.NANOSECONDS);
        completed++;
      } else if (now == end) {
        return;
      } else if (running.size() < size || arrivedAt.size() < queueCapacity) {
        arrivedAt.add(now);
      }
    }
  }

  private void admit() {
    while (running.size() < size && !arrivedAt.isEmpty()) {
      double arrived = arrivedAt.remove();
      int busy = running.size() + 1;
      double hold =
          holdSeconds * contention.applyAsDouble(busy) * Math.exp(random.nextGaussian() - 0.5);
      boolean fails = random.nextDouble() < failureChance.applyAsDouble(busy);
      running.add(new Job(kind.equals("tomcat") ? now : arrived, now + hold, fails));
    }
  }

  @Override
  public String name() {
    return "main";
  }

  @Override
  public String kind() {
    return kind;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public void resize(int newSize) {
    size = newSize;
  }

  @Override
  public Activity activity() {
    return reportsActivity
        ? new Activity(running.size(), arrivedAt.size(), countsCompletions ? completed : null)
        : null;
  }
}
