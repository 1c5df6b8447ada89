package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import java.util.List;
import java.util.Objects;

/** Findings about the queues in front of executors. */
final class QueueFindings {
  /** Stands in until the config says how long callers wait: the commonest default timeout. */
  private static final double USUAL_TIMEOUT_SECONDS = 30;

  private static final double TOO_MANY_REJECTIONS = 0.01;

  private QueueFindings() {}

  static void add(Scenario scenario, List<Finding> findings) {
    for (Outlook outlook : scenario.outlooks()) {
      for (ServiceFit.Pool pool : outlook.tree().pools()) {
        if (pool.info().role() != PoolInfo.Role.BORROWED
            || Double.isFinite(pool.pressure().queueCapacity())) {
          unreachableMax(pool, findings);
          length(scenario, outlook, pool, findings);
        }
      }
    }
  }

  private static void unreachableMax(ServiceFit.Pool pool, List<Finding> findings) {
    PoolStatus now = pool.pressure();
    // An unlimited maximum is a default that nobody chose, and misleads only once the pool is busy.
    boolean chosen = now.maxSize() < 1e6;
    if (now.maxSize() > now.size()
        && now.queueCapacity() == Double.POSITIVE_INFINITY
        && (chosen || now.utilisation() > 0.7)) {
      findings.add(
          new Say(
                  "max_unreachable",
                  now.utilisation() > 0.7 ? Finding.Severity.WARNING : Finding.Severity.INFO,
                  pool.info().name())
              .fact("size", now.size())
              .fact("max_size", chosen ? now.maxSize() : Double.NaN)
              .that(
                  "%s never grows past its core size of %s%s, because it adds threads only when its queue is full and the queue is unbounded. Change the core size%s, not the maximum.",
                  pool.info().name(),
                  now.size(),
                  chosen ? " to its maximum of " + Words.number(now.maxSize()) : "",
                  pool.info().sizeSetting() == null ? "" : " (" + pool.info().sizeSetting() + ")"));
    }
  }

  private static void length(
      Scenario scenario, Outlook outlook, ServiceFit.Pool pool, List<Finding> findings) {
    PoolStatus now = pool.pressure();
    String name = pool.info().name();
    double size = scenario.size(pool);
    double timeout =
        Objects.requireNonNullElse(
            scenario.config(name).callerTimeoutSeconds(), USUAL_TIMEOUT_SECONDS);
    double hold =
        scenario.fit().ratesKnown() && pool.holdSeconds() > 0 ? pool.holdSeconds() : Double.NaN;
    double backlog = now.waiting() / scenario.fit().replicas();
    Sizes.Size advised = scenario.advised(outlook, pool);
    int threads = (int) Math.max(size, advised == null ? 0 : advised.needed());
    double places = mostPlaces(timeout, threads, hold);
    String advice =
        Double.isFinite(places)
            ? "Use "
                + threads
                + " "
                + pool.info().slots()
                + " and a queue of at most "
                + Words.number(places)
                + "."
            : "Bound the queue, and add threads or slow the producers.";

    double drain = backlog * hold / size;
    double full = now.queueCapacity() * hold / size;
    if (outlook.overwhelmed(pool)
        && (drain > timeout || (!Double.isFinite(drain) && backlog > 100 * size))) {
      findings.add(
          Say.critical("queue_too_long", name)
              .fact("waiting", now.waiting())
              .fact("drain_seconds", drain)
              .that(
                  "%s tasks are queued for %s%s. %s",
                  now.waiting(),
                  Words.slots(scenario, pool),
                  Double.isFinite(drain)
                      ? ", and would take " + Words.duration(drain) + " to drain if no more came"
                      : "",
                  advice));
    } else if (Double.isFinite(full) && full > timeout) {
      findings.add(
          new Say(
                  "queue_too_long",
                  now.utilisation() > 0.7 ? Finding.Severity.WARNING : Finding.Severity.INFO,
                  name)
              .fact("queue_capacity", now.queueCapacity())
              .fact("drain_seconds", full)
              .fact("timeout_seconds", timeout)
              .fact("advised_queue_capacity", places)
              .that(
                  "A full queue of %s takes %s %s to drain, but callers give up after %s, so it would work for callers who have left. %s",
                  now.queueCapacity(),
                  name,
                  Words.duration(full),
                  Words.duration(timeout),
                  advice));
    } else {
      rejections(outlook, pool, threads, hold, timeout, findings);
    }
  }

  private static void rejections(
      Outlook outlook,
      ServiceFit.Pool pool,
      int threads,
      double holdSeconds,
      double timeoutSeconds,
      List<Finding> findings) {
    MultiServerQueue queue = PoolReports.boundedQueue(outlook, pool);
    double rejected = queue == null ? 0 : queue.solve().dropProbability();
    if (queue == null || rejected <= TOO_MANY_REJECTIONS) {
      return;
    }
    // An idle pool has no hold time of late, but can still be asked about a load.
    double hold = holdSeconds > 0 ? holdSeconds : queue.serviceTimeSeconds();
    double present = pool.pressure().queueCapacity();
    int enough =
        Math.max(
            (int) present,
            placesForFewRejections(
                queue.withServers(Math.max(threads, queue.servers())),
                mostPlaces(timeoutSeconds, threads, hold)));
    findings.add(
        Say.warning("queue_too_long", pool.info().name())
            .fact("queue_capacity", present)
            .fact("rejection_probability", rejected)
            .fact("advised_queue_capacity", enough)
            .fact("drain_seconds", enough * hold / threads)
            .that(
                "The queue of %s is too short for its bursts: with %s places, %s of tasks are rejected. Use %s %s and a queue of %s, which drains in %s.",
                pool.info().name(),
                present,
                Words.percent(rejected),
                threads,
                pool.info().slots(),
                enough,
                Words.duration(enough * hold / threads)));
  }

  /** Half the timeout leaves a task at the back of the queue time to run as well. */
  private static double mostPlaces(double timeoutSeconds, int threads, double holdSeconds) {
    return Math.max(1, Math.floor(timeoutSeconds / 2 * threads / holdSeconds));
  }

  private static int placesForFewRejections(MultiServerQueue queue, double most) {
    int places = 1;
    while (places < Math.min(most, 10_000)
        && queue.withBuffer(places).solve().dropProbability() > TOO_MANY_REJECTIONS / 10) {
      places += Math.max(1, places / 4);
    }
    return places;
  }
}
