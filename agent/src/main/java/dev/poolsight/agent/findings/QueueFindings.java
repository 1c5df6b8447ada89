package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.Recommendation;
import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.QueueSizer;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Findings about how a pool is set up: its bound, and the queue in front of it. */
final class QueueFindings {
  /** Stands in until the config says how long callers wait: the commonest default timeout. */
  private static final double USUAL_TIMEOUT_SECONDS = 30;

  /** More rejections than this break a usual objective. */
  private static final double MAX_REJECTED_RATIO = 0.01;

  /** An advised queue rejects far fewer, so that a little more load does not undo the advice. */
  private static final double ADVISED_REJECTED_RATIO = 0.001;

  /** With no hold time to go by, this many tasks for each thread are too many. */
  private static final double LONG_BACKLOG_PER_SLOT = 100;

  /** A maximum above this is a library's way to say "unlimited", which nobody chose. */
  private static final double LARGEST_CHOSEN_MAXIMUM = 1e6;

  private QueueFindings() {}

  static void add(Assessment service, Advice advice, FindingBuilder findings) {
    for (AssessedPool pool : service.pools()) {
      if (pool.info().role() == PoolInfo.Role.CONSUMER) {
        continue; // Its queue is a topic, for which no caller waits.
      }
      unbounded(service, pool, findings);
      if (pool.info().role() != PoolInfo.Role.BORROWED
          || Double.isFinite(pool.status().queueCapacity())) {
        unreachableMax(pool, findings);
        length(service, pool, advice.pools().get(pool.name()), findings);
      }
    }
  }

  private static void unbounded(Assessment service, AssessedPool pool, FindingBuilder findings) {
    double possible = pool.status().possibleSize();
    if (pool.info().role() == PoolInfo.Role.REQUEST
        && pool.size() == Double.POSITIVE_INFINITY
        && possible > 0) {
      double held = pool.fit().perSecond() * pool.fit().holdSeconds() / service.fit().replicas();
      findings
          .add(
              FindingCode.UNBOUNDED_PARENT,
              held > Findings.BUSY_POOL_RATIO * possible ? WARNING : INFO,
              pool.name())
          .fact("possible_size", possible)
          .message(
              "The metrics of %s do not count the requests, yet it may bound them at %s%s.%s The capacity's interval allows for that, and its estimate does not. If each request does hold one of its %s, give the bound as the pool's size in the config.",
              pool.name(),
              possible,
              pool.info().sizeSetting() == null ? "" : " (" + pool.info().sizeSetting() + ")",
              held > 0
                  ? " It would then be " + Formats.percent(Math.min(1, held / possible)) + " full."
                  : "",
              pool.info().slots());
    } else if (pool.info().role() == PoolInfo.Role.REQUEST
        && pool.size() == Double.POSITIVE_INFINITY) {
      findings
          .add(FindingCode.UNBOUNDED_PARENT, INFO, pool.name())
          .message(
              "%s reports no bound (-1), as with virtual threads, so there is no thread advice and the pools beneath it are open queues. If it does have a bound, give it as the pool's size in the config.",
              pool.name());
    } else if (pool.fit().asynchronous()) {
      findings
          .add(FindingCode.UNBOUNDED_PARENT, INFO, pool.name())
          .fact("busy", pool.status().busy())
          .message(
              "Requests outlive their threads in %s, as asynchronous ones do, so its size does not bound them and there is no thread advice.",
              pool.name());
    }
  }

  private static void unreachableMax(AssessedPool pool, FindingBuilder findings) {
    PoolStatus now = pool.status();
    // An unlimited maximum misleads only once the pool is busy.
    boolean chosen = now.maxSize() < LARGEST_CHOSEN_MAXIMUM;
    if (now.maxSize() > now.size()
        && (now.queueCapacity() == Double.POSITIVE_INFINITY || pool.heldByQueue())
        && (chosen || now.utilisation() > Findings.BUSY_POOL_RATIO)) {
      findings
          .add(FindingCode.MAX_UNREACHABLE, Findings.byUse(pool), pool.name())
          .fact("size", now.size())
          .fact("max_size", chosen ? now.maxSize() : Double.NaN)
          .message(
              "%s never grows past its core size of %s%s, because it adds threads only when its queue is full and %s. Change the core size%s, not the maximum.",
              pool.name(),
              now.size(),
              chosen ? " to its maximum of " + Formats.number(now.maxSize()) : "",
              pool.heldByQueue()
                  ? "the requests that wait for its tasks are too few to fill it"
                  : "the queue is unbounded",
              pool.info().sizeSetting() == null ? "" : " (" + pool.info().sizeSetting() + ")");
    }
  }

  private static void length(
      Assessment service,
      AssessedPool pool,
      @Nullable Recommendation advised,
      FindingBuilder findings) {
    PoolStatus now = pool.status();
    double timeout =
        Objects.requireNonNullElse(pool.config().callerTimeoutSeconds(), USUAL_TIMEOUT_SECONDS);
    double measured = pool.fit().holdSeconds();
    double hold = service.fit().ratesKnown() && measured > 0 ? measured : Double.NaN;
    int threads = (advised != null && advised.safeToApply()) ? advised.size() : (int) pool.size();
    double places = QueueSizer.mostPlaces(timeout, threads, hold);
    String advice =
        Double.isFinite(places)
            ? Formats.fill(
                "For %s %s, use a queue of at most %s.", threads, pool.info().slots(), places)
            : "Bound the queue, and add threads or slow the producers.";
    double backlogPerSlot = now.waiting() / service.fit().replicas() / pool.size();
    double drain = backlogPerSlot * hold;
    double full = now.queueCapacity() * hold / pool.size();
    MultiServerQueue queue = pool.boundedQueue();
    if (pool.overwhelmed()
        && (Double.isFinite(drain) ? drain > timeout : backlogPerSlot > LONG_BACKLOG_PER_SLOT)) {
      String time = ", and would take " + Formats.duration(drain) + " to drain if no more came";
      findings
          .add(FindingCode.QUEUE_TOO_LONG, CRITICAL, pool.name())
          .fact("waiting", now.waiting())
          .fact("drain_seconds", drain)
          .message(
              "%s tasks are queued for %s%s. %s",
              now.waiting(), pool.phrase(), Double.isFinite(drain) ? time : "", advice);
    } else if (Double.isFinite(full) && full > timeout) {
      findings
          .add(FindingCode.QUEUE_TOO_LONG, Findings.byUse(pool), pool.name())
          .fact("queue_capacity", now.queueCapacity())
          .fact("drain_seconds", full)
          .fact("timeout_seconds", timeout)
          .fact("advised_queue_capacity", places)
          .message(
              "A full queue of %s takes %s %s to drain, but callers give up after %s, so it would work for callers who have left. %s",
              now.queueCapacity(),
              pool.name(),
              Formats.duration(full),
              Formats.duration(timeout),
              advice);
    } else if (queue != null && queue.solve().dropProbability() > MAX_REJECTED_RATIO) {
      // An idle pool has no hold time of late, but can still be asked about a load.
      double seconds = hold > 0 ? hold : queue.serviceTimeSeconds();
      double most = QueueSizer.mostPlaces(timeout, threads, seconds);
      MultiServerQueue grown = queue.withServers(Math.max(threads, queue.servers()));
      int enough =
          Math.max(
              (int) now.queueCapacity(), QueueSizer.placesFor(grown, ADVISED_REJECTED_RATIO, most));
      double rejected = queue.solve().dropProbability();
      findings
          .add(FindingCode.QUEUE_TOO_LONG, WARNING, pool.name())
          .fact("queue_capacity", now.queueCapacity())
          .fact("rejection_probability", rejected)
          .fact("advised_queue_capacity", enough)
          .fact("drain_seconds", enough * seconds / threads)
          .message(
              "The queue of %s is too short for its bursts: with %s places, %s of tasks are rejected. For %s %s, use a queue of %s, which drains in %s.",
              pool.name(),
              now.queueCapacity(),
              Formats.percent(rejected),
              threads,
              pool.info().slots(),
              enough,
              Formats.duration(enough * seconds / threads));
    }
  }
}
