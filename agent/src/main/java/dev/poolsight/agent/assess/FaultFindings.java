package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Goal;
import java.util.List;

/** Faults that the gauges and counters show without any model. */
final class FaultFindings {
  static final String STALLED = "stalled";
  static final String CANNOT_CREATE = "cannot_create";
  static final String LEAK = "leak";
  static final String FAILING_FAST = "failing_fast";

  private FaultFindings() {}

  static void add(Scenario scenario, List<Finding> findings) {
    for (Outlook outlook : scenario.outlooks()) {
      for (ServiceFit.Pool pool : outlook.tree().pools()) {
        outage(outlook, pool, findings);
        lostSlots(pool, findings);
        deadlock(scenario, pool, findings);
        unbounded(scenario, pool, findings);
      }
    }
    Outlook main = scenario.main();
    if (main != null && scenario.fit().ratesKnown()) {
      failures(main, findings);
    }
  }

  /** A pool that is stalled or cannot connect needs mending, whatever its size. */
  static boolean isOutage(Finding finding) {
    return finding.code().equals(STALLED) || finding.code().equals(CANNOT_CREATE);
  }

  private static void outage(Outlook outlook, ServiceFit.Pool pool, List<Finding> findings) {
    PoolStatus now = pool.pressure();
    PoolInfo info = pool.info();
    boolean causeBeneath =
        outlook.tree().pools().stream()
            .anyMatch(child -> info.name().equals(child.parent()) && child.pressure().stuck());
    if (now.stalledReplicas() > 0 && !causeBeneath) {
      findings.add(
          Say.critical(STALLED, info.name())
              .fact("size", now.size())
              .fact("waiting", now.waiting())
              .fact("replicas", now.stalledReplicas())
              .that(
                  "%s is stalled in %s: all %s %s are held%s and nothing completes. Take a thread dump and look for a deadlock, a lock in the database or a call with no timeout. A larger pool would fill up too.",
                  info.name(),
                  now.stalledReplicas() == 1 ? "one replica" : now.stalledReplicas() + " replicas",
                  now.size(),
                  info.slots(),
                  now.waiting() > 0 ? ", " + Words.number(now.waiting()) + " callers wait" : ""));
    }
    if (!Double.isNaN(now.starvedOpen())) {
      findings.add(
          Say.critical(CANNOT_CREATE, info.name())
              .fact("open", now.starvedOpen())
              .fact("size", now.size())
              .fact("waiting", now.waiting())
              .that(
                  "%s cannot open %s: %s of %s are open while %s callers wait, so its low utilisation is an outage. Check the server's connection limit, the credentials and the network. A larger pool will not help.",
                  info.name(), info.slots(), now.starvedOpen(), now.size(), now.waiting()));
    }
  }

  private static void lostSlots(ServiceFit.Pool pool, List<Finding> findings) {
    PoolStatus now = pool.pressure();
    PoolInfo info = pool.info();
    if (now.leakedSlots() > 0) {
      double explained = Math.max(0, now.busy() - now.leakedSlots());
      findings.add(
          Say.warning(LEAK, info.name())
              .fact("unexplained_slots", now.leakedSlots())
              .fact("busy", now.busy())
              .fact("size", now.size())
              .that(
                  "%s %s of %s stay busy beyond the %s that completed work explains, and are left out of its capacity. Look for a borrow that is never returned%s.",
                  now.leakedSlots(),
                  info.slots(),
                  info.name(),
                  explained,
                  info.kind().equals("hikari") ? "; leakDetectionThreshold logs where" : ""));
    }
    if (pool.backgroundSlots()
        >= Math.max(0.5, Double.isFinite(now.size()) ? 0.1 * now.size() : 0)) {
      Finding.Severity severity =
          now.utilisation() > 0.7 ? Finding.Severity.WARNING : Finding.Severity.INFO;
      findings.add(
          new Say("shared_pool", severity, info.name())
              .fact("background_slots", pool.backgroundSlots())
              .fact("size", now.size())
              .that(
                  "Work other than requests keeps %s %s of %s busy, and requests must wait behind it. Give background jobs a separate pool.",
                  pool.backgroundSlots(), info.slots(), info.name()));
    }
  }

  private static void deadlock(Scenario scenario, ServiceFit.Pool pool, List<Finding> findings) {
    int held = scenario.config(pool.info().name()).heldAtOnce();
    ServiceFit.Pool parent = scenario.find(pool.parent());
    if (held == 1) {
      return;
    }
    double callers = parent == null ? Double.NaN : scenario.size(parent);
    Say say =
        Say.warning("deadlock_risk", pool.info().name())
            .fact("held_at_once", held)
            .fact("size", scenario.size(pool))
            .fact("callers", callers);
    if (parent == null || !Double.isFinite(callers)) {
      findings.add(
          say.that(
              "Callers each hold %s %s of %s at once, and no known pool bounds their number, so no size rules out a deadlock. Limit the callers, or name their pool as its parent in the config.",
              held, pool.info().slots(), pool.info().name()));
      return;
    }
    int floor = Goal.deadlockFloor((int) callers, held);
    if (scenario.size(pool) < floor) {
      findings.add(
          say.fact("floor", floor)
              .that(
                  "Each of %s can hold %s %s at once, so %s can deadlock at any size below %s. Set %s, or make fewer %s.",
                  Words.slots(scenario, parent),
                  held,
                  pool.info().slots(),
                  pool.info().name(),
                  floor,
                  Words.setting(pool, floor),
                  parent.info().slots()));
    }
  }

  private static void unbounded(Scenario scenario, ServiceFit.Pool pool, List<Finding> findings) {
    PoolInfo info = pool.info();
    if (info.role() == PoolInfo.Role.REQUEST && scenario.size(pool) == Double.POSITIVE_INFINITY) {
      findings.add(
          Say.info("unbounded_parent", info.name())
              .that(
                  "%s reports no bound (-1), as with virtual threads, so there is no thread advice and the pools beneath it are open queues. If it does have a bound, give it as the pool's size in the config.",
                  info.name()));
    } else if (pool.asynchronous()) {
      findings.add(
          Say.info("unbounded_parent", info.name())
              .fact("busy", pool.pressure().busy())
              .that(
                  "Requests outlive their threads in %s, as asynchronous ones do, so its size does not bound them and there is no thread advice.",
                  info.name()));
    }
  }

  private static void failures(Outlook main, List<Finding> findings) {
    ArrivalRate demand = main.tree().demand();
    double share =
        demand.failuresPerSecond() / (demand.failuresPerSecond() + demand.throughputPerSecond());
    boolean timedOut =
        main.tree().pools().stream()
            .anyMatch(pool -> pool.rejectionsPerSecond() > 0.5 * demand.failuresPerSecond());
    // Callers that a full pool turned away are overload, which other findings explain.
    if (share >= 0.2 && demand.relativeError() < 0.25 && !timedOut) {
      findings.add(
          new Say(
                  FAILING_FAST,
                  share >= 0.5 ? Finding.Severity.CRITICAL : Finding.Severity.WARNING,
                  null)
              .fact("failure_ratio", share)
              .fact("failures_per_second", demand.failuresPerSecond())
              .that(
                  "%s of requests fail (%s a second), so latency and pool use look better than they are. The fit uses successes only and counts the failures as demand. Find their cause before resizing.",
                  Words.percent(share), demand.failuresPerSecond()));
    }
  }
}
