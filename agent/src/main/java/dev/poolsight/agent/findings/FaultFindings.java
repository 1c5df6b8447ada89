package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.analyzer.internal.health.PoolStatus;

/** Faults that the gauges and counters show without any model. */
final class FaultFindings {
  /** Background work is worth naming from half a slot, and from this share of the pool. */
  private static final double LEAST_BACKGROUND_SLOTS = 0.5;

  private static final double LEAST_BACKGROUND_RATIO = 0.1;

  /** When most requests fail, the service is down for its users. */
  private static final double CRITICAL_FAILURE_RATIO = 0.5;

  private FaultFindings() {}

  static void add(Assessment service, FindingBuilder findings) {
    for (AssessedPool pool : service.pools()) {
      outage(service, pool, findings);
      lostSlots(pool, findings);
    }
    double share = service.failingRatio();
    if (share > 0) {
      double failures = service.main().fit().demand().failuresPerSecond();
      findings
          .add(FindingCode.FAILING_FAST, share >= CRITICAL_FAILURE_RATIO ? CRITICAL : WARNING, null)
          .fact("failure_ratio", share)
          .fact("failures_per_second", failures)
          .message(
              "%s of requests fail (%s a second), so latency and pool use look better than they are. The fit uses successes only and counts the failures as demand. Find their cause before resizing.",
              Formats.percent(share), failures);
    }
  }

  private static void outage(Assessment service, AssessedPool pool, FindingBuilder findings) {
    PoolStatus now = pool.status();
    boolean causeBeneath =
        service.pools().stream()
            .anyMatch(child -> pool.name().equals(child.parent()) && child.status().stuck());
    if (now.stalledReplicas() > 0 && !causeBeneath) {
      findings
          .add(FindingCode.STALLED, CRITICAL, pool.name())
          .fact("size", now.size())
          .fact("waiting", now.waiting())
          .fact("replicas", now.stalledReplicas())
          .message(
              "%s is stalled in %s: all %s %s are held%s and nothing completes. Take a thread dump and look for a deadlock, a lock in the database or a call with no timeout. A larger pool would fill up too.",
              pool.name(),
              now.stalledReplicas() == 1 ? "one replica" : now.stalledReplicas() + " replicas",
              now.size(),
              pool.info().slots(),
              now.waiting() > 0 ? Formats.fill(", %s callers wait", now.waiting()) : "");
    }
    if (!Double.isNaN(now.starvedOpen())) {
      findings
          .add(FindingCode.CANNOT_CREATE, CRITICAL, pool.name())
          .fact("open", now.starvedOpen())
          .fact("size", now.size())
          .fact("waiting", now.waiting())
          .message(
              "%s cannot open %s: %s of %s are open while %s callers wait, so its low utilisation is an outage. Check the server's connection limit, the credentials and the network. A larger pool will not help.",
              pool.name(), pool.info().slots(), now.starvedOpen(), now.size(), now.waiting());
    }
  }

  private static void lostSlots(AssessedPool pool, FindingBuilder findings) {
    PoolStatus now = pool.status();
    if (now.leakedSlots() > 0) {
      findings
          .add(FindingCode.LEAK, WARNING, pool.name())
          .fact("unexplained_slots", now.leakedSlots())
          .fact("busy", now.busy())
          .fact("size", now.size())
          .message(
              "%s %s of %s stay busy beyond the %s that completed work explains, and are left out of its capacity. Look for a borrow that is never returned%s.",
              now.leakedSlots(),
              pool.info().slots(),
              pool.name(),
              Math.max(0, now.busy() - now.leakedSlots()),
              pool.info().kind().equals("hikari") ? "; leakDetectionThreshold logs where" : "");
    }
    double background = pool.fit().backgroundSlots();
    double share = Double.isFinite(now.size()) ? LEAST_BACKGROUND_RATIO * now.size() : 0;
    if (background >= Math.max(LEAST_BACKGROUND_SLOTS, share)) {
      findings
          .add(FindingCode.SHARED_POOL, Findings.byUse(pool), pool.name())
          .fact("background_slots", background)
          .fact("size", now.size())
          .message(
              "Work other than requests keeps %s %s of %s busy, and requests must wait behind it. Give background jobs a separate pool.",
              background, pool.info().slots(), pool.name());
    }
  }
}
