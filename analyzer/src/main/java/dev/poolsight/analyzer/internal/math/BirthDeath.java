package dev.poolsight.analyzer.internal.math;

import dev.poolsight.analyzer.queue.QueueResult;
import java.util.OptionalInt;
import java.util.function.IntToDoubleFunction;

/** The job-count chain of an open queue with Poisson arrivals. Its cost ignores the buffer. */
public final class BirthDeath {
  private BirthDeath() {}

  /** {@code rate} gives completions per second with 1 to {@code servers} servers busy. */
  public static QueueResult solve(
      double arrivals, int servers, IntToDoubleFunction rate, OptionalInt buffer) {
    double capacity = rate.applyAsDouble(servers);
    double load = arrivals / capacity;
    if (arrivals == 0) {
      return new QueueResult(true, 0, 0, 0, 0, 0, 0, 1 / rate.applyAsDouble(1));
    }
    // A load of exactly 1 often arrives here one rounding below it.
    if (buffer.isEmpty() && load >= 1 - 1e-14) {
      double unbounded = Double.POSITIVE_INFINITY;
      return new QueueResult(false, load, capacity, 1, 0, unbounded, unbounded, unbounded);
    }

    // Erlang B's recursion, for any rates: factorials would overflow.
    double full = 1;
    double notFull = 0;
    double busyIfNotFull = 0;
    for (int n = 1; n <= servers; n++) {
      busyIfNotFull = notFull * busyIfNotFull + full * (n - 1);
      double departures = rate.applyAsDouble(n);
      double total = departures + arrivals * full;
      notFull = departures / total;
      full = arrivals * full / total;
    }

    // Once every server is busy the queue's length is geometric, cut off at the buffer.
    double logLoad = Math.log(load);
    double empty = 1 - load;
    double overflowing = 0;
    double room = 1;
    double length = load / (1 - load);
    if (buffer.isPresent()) {
      double places = buffer.getAsInt();
      empty = atLeast(places, places, -logLoad);
      overflowing = atLeast(places, places, logLoad);
      room = atLeast(1, places, -logLoad);
      length = meanLength(places, logLoad);
    }
    double allBusy = full / (full + notFull * empty);
    double someIdle = notFull * empty / (full + notFull * empty);
    double throughput = arrivals * (someIdle + allBusy * room);
    double queueLength = allBusy * length;
    double busy = someIdle * busyIfNotFull + allBusy * servers;
    return new QueueResult(
        true,
        load,
        throughput,
        allBusy,
        allBusy * overflowing,
        queueLength,
        queueLength / throughput,
        (queueLength + busy) / throughput);
  }

  /** P(J ≥ from), where J runs from 0 to {@code last} with weights exp(J × logRatio). */
  public static double atLeast(double from, double last, double logRatio) {
    if (from > last) {
      return 0;
    }
    if (logRatio == 0) {
      return (last + 1 - from) / (last + 1);
    }
    double falling = -Math.abs(logRatio);
    double share = Math.expm1((last + 1 - from) * falling) / Math.expm1((last + 1) * falling);
    return logRatio > 0 ? share : share * Math.exp(from * falling);
  }

  private static double meanLength(double last, double logRatio) {
    if (Math.abs(logRatio * (last + 1)) < 1e-4) {
      // The closed form cancels near load 1; this is its series.
      return last / 2 + logRatio * last * (last + 2) / 12;
    }
    return 1 / Math.expm1(-logRatio) - (last + 1) / Math.expm1(-(last + 1) * logRatio);
  }
}
