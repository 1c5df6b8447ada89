package dev.poolsight.reporter;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import dev.poolsight.reporter.MeterTotals.Requests;
import dev.poolsight.reporter.ResizablePool.Activity;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns the running totals of the pools and the requests into what happened since the last look.
 */
final class Sampler {
  record Sample(Usage requests, Map<Bounded, Usage> pools) {}

  private final List<Bounded> pools;
  private final MeterRegistry meters;
  private final Map<Bounded, Double> lastCompleted = new HashMap<>();
  private @Nullable Requests lastRequests;

  Sampler(List<Bounded> pools, MeterRegistry meters) {
    this.pools = pools;
    this.meters = meters;
  }

  Sample take(double elapsedSeconds) {
    Usage requests = timedRequests(elapsedSeconds);
    Map<Bounded, Usage> byPool = new HashMap<>();
    double threadsBusy = 0;
    double waitingForThreads = 0;
    for (Bounded target : pools) {
      Usage usage = usage(target, elapsedSeconds);
      if (target.pool().kind().equals("tomcat") && !Double.isNaN(usage.busy())) {
        threadsBusy += usage.busy();
        waitingForThreads += usage.waiting();
        if (!Double.isNaN(requests.completed())) {
          // Tomcat's own count is of socket events, which include the closing of a connection.
          usage =
              new Usage(
                  elapsedSeconds,
                  requests.completed(),
                  requests.failed(),
                  usage.busy(),
                  usage.waiting());
        }
      }
      byPool.put(target, usage);
    }
    // The request timer starts only once a thread is free, and reports only once a request ends.
    return new Sample(
        new Usage(
            elapsedSeconds,
            requests.completed(),
            requests.failed(),
            Math.max(requests.busy(), threadsBusy),
            waitingForThreads),
        byPool);
  }

  private Usage timedRequests(double elapsedSeconds) {
    Requests before = lastRequests;
    Requests now = MeterTotals.requests(meters);
    lastRequests = now;
    if (before == null || now == null) {
      return Usage.unknown(elapsedSeconds);
    }
    return new Usage(
        elapsedSeconds,
        increase((double) before.completed(), (double) now.completed()),
        increase((double) before.failed(), (double) now.failed()),
        increase(before.seconds(), now.seconds()) / elapsedSeconds,
        0);
  }

  private Usage usage(Bounded target, double elapsedSeconds) {
    ResizablePool pool = target.pool();
    Activity activity = pool.activity();
    if (activity == null) {
      return Usage.unknown(elapsedSeconds);
    }
    Long completed = activity.completed();
    if (completed == null && pool.kind().equals("hikari")) {
      completed = MeterTotals.returnedConnections(meters, pool.name());
    }
    double now = completed == null ? Double.NaN : completed.doubleValue();
    double before = lastCompleted.getOrDefault(target, Double.NaN);
    lastCompleted.put(target, now);
    return new Usage(elapsedSeconds, increase(before, now), 0, activity.busy(), activity.waiting());
  }

  /** A total falls when a meter is removed, and then says nothing of that second. */
  private static double increase(double before, double now) {
    return now >= before ? now - before : Double.NaN;
  }
}
