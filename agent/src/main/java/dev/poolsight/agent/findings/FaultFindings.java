package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.TroubleWords;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Faults that the gauges and counters show without any model. */
final class FaultFindings {
  /** Background work is worth naming from half a slot, and from this share of the pool. */
  private static final double LEAST_BACKGROUND_SLOTS = 0.5;

  private static final double LEAST_BACKGROUND_RATIO = 0.1;

  /** When most requests fail, the service is down for its users. */
  private static final double CRITICAL_FAILURE_RATIO = 0.5;

  private FaultFindings() {}

  static void add(Assessment service, FindingBuilder findings) {
    ServiceHealth health = service.fit().health();
    health.troubles().forEach(trouble -> trouble(new TroubleWords(service, trouble), findings));
    health.suspicions().forEach(leak -> suspicion(new TroubleWords(service, leak), findings));
    // While callers are held up, timers lag behind gauges, and the gap is neither of these.
    if (health.troubles().stream().noneMatch(Trouble::blocking)) {
      for (AssessedPool pool : service.pools()) {
        heldSlots(health, pool, findings);
        background(pool, findings);
      }
    }
    failures(service, findings);
  }

  private static void trouble(TroubleWords words, FindingBuilder findings) {
    Trouble trouble = words.trouble();
    Trouble.Evidence seen = trouble.evidence();
    AssessedPool pool = words.pool();
    String lead = Formats.fill("%s, %s.", capitalised(words.whenAndWhere()), words.what());
    switch (trouble.kind()) {
      case STALLED ->
          draft(FindingCode.STALLED, trouble, findings)
              .message(
                  "%s Take a thread dump and look for a deadlock, a lock in the database or a call with no timeout. A larger pool would fill up too.",
                  lead);
      case DEADLOCK -> {
        draft(FindingCode.STALLED, trouble, findings)
            .message("%s This is a deadlock, which only timeouts break.", lead);
        // With held_at_once in the config, the size findings give the exact floor.
        if (pool == null || pool.config().heldAtOnce() == 1) {
          findings
              .add(FindingCode.DEADLOCK_RISK, CRITICAL, trouble.pool())
              .fact("size", seen.size())
              .fact("callers", seen.requestsInFlight())
              .message(
                  "Requests seem to borrow from %s while they already hold one of its %s, as a nested transaction does. Remove the second borrow, or have more %s than request threads; a smaller pool deadlocks sooner. Give held_at_once in the config to get the least safe size.",
                  words.name(), words.slotWord(), words.slotWord());
        }
      }
      case CANNOT_CREATE ->
          draft(FindingCode.CANNOT_CREATE, trouble, findings)
              .slots("open", seen.open())
              .message(
                  "%s Its low utilisation is an outage. Check the server's connection limit, the credentials and the network. A larger pool will not help.",
                  lead);
      case LEAK ->
          draft(FindingCode.LEAK, trouble, findings)
              .slots("unexplained_slots", seen.lostSlots())
              .message("%s %s A restart or a larger pool only buys time.", lead, leakRemedy(pool));
      case SHARED_POOL ->
          draft(FindingCode.SHARED_POOL, trouble, findings)
              .fact("requests_in_flight", seen.requestsInFlight())
              .fact(
                  "background_slots",
                  pool == null ? Double.NaN : Math.min(seen.busy(), pool.fit().backgroundSlots()))
              .message(
                  "%s Requests must wait behind it, and more request threads would only wait too. Give background jobs a separate pool, or limit how many run at once.",
                  lead);
      case CORE_SIZE ->
          draft(FindingCode.MAX_UNREACHABLE, trouble, findings)
              .fact("size", seen.open())
              .slots("busy", seen.busy())
              .fact("max_size", seen.size())
              .message(
                  "%s An executor adds threads beyond its core size only when its queue is full. Raise the core size, not the maximum.",
                  lead);
      // The verdict says these, and the findings on limits and failures say what to do.
      case CORES_FULL, OVERLOAD, SLOW, FAILING, RECOVERING -> {}
    }
  }

  private static FindingBuilder.Draft draft(
      FindingCode code, Trouble trouble, FindingBuilder findings) {
    Trouble.Evidence seen = trouble.evidence();
    return findings
        .add(code, trouble.blocking() ? CRITICAL : WARNING, trouble.pool())
        .fact("since_epoch_seconds", Math.floor(trouble.sinceMillis() / 1000.0))
        .fact("replicas", trouble.replicas())
        .fact("size", seen.size())
        .slots("busy", seen.busy())
        .fact("waiting", seen.waiting());
  }

  private static void suspicion(TroubleWords words, FindingBuilder findings) {
    Trouble leak = words.trouble();
    if (words.service().fit().health().troubles().stream()
        .anyMatch(one -> one.kind() == leak.kind())) {
      return;
    }
    FindingBuilder.Draft draft =
        draft(FindingCode.LEAK, leak, findings)
            .slots("unexplained_slots", leak.evidence().lostSlots());
    String when = capitalised(words.whenAndWhere());
    if (leak.pool() == null) {
      draft.message(
          "%s, requests in flight have climbed to %s beyond what completed work explains. If they are streams, all is well; if they hold threads, those will run out. The request pool's gauges would tell which.",
          when, leak.evidence().lostSlots());
    } else {
      draft.message("%s, %s. %s", when, words.what(), leakRemedy(words.pool()));
    }
  }

  /** Slots that are held for good, but in a number that is not rising. */
  private static void heldSlots(ServiceHealth health, AssessedPool pool, FindingBuilder findings) {
    PoolStatus now = pool.status();
    boolean said =
        Stream.concat(health.troubles().stream(), health.suspicions().stream())
            .anyMatch(one -> one.kind() == Trouble.Kind.LEAK && pool.name().equals(one.pool()));
    double busy = now.busy() > now.size() ? now.size() : now.busy();
    double leaked = now.leakedSlots() > now.size() ? now.size() : now.leakedSlots();
    if (leaked > 0 && !said) {
      findings
          .add(FindingCode.LEAK, WARNING, pool.name())
          .fact("unexplained_slots", leaked)
          .fact("busy", busy)
          .fact("size", now.size())
          .message(
              "%s %s of %s stay busy beyond the %s that completed work explains, and are left out of its capacity. %s",
              leaked,
              pool.info().slots(),
              pool.name(),
              Math.max(0, busy - leaked),
              leakRemedy(pool));
    }
  }

  private static void background(AssessedPool pool, FindingBuilder findings) {
    double size = pool.status().size();
    double background = pool.fit().backgroundSlots();
    double share = Double.isFinite(size) ? LEAST_BACKGROUND_RATIO * size : 0;
    // More than the pool has is a timer gone wrong, and no evidence of background work.
    if (background >= Math.max(LEAST_BACKGROUND_SLOTS, share) && !(background > size)) {
      findings
          .add(FindingCode.SHARED_POOL, Findings.byUse(pool), pool.name())
          .fact("background_slots", background)
          .fact("size", size)
          .message(
              "Work other than requests keeps %s %s of %s busy, and requests must wait behind it. Give background jobs a separate pool.",
              background, pool.info().slots(), pool.name());
    }
  }

  private static void failures(Assessment service, FindingBuilder findings) {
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

  private static String leakRemedy(@Nullable AssessedPool pool) {
    if (pool == null || pool.info().role() == PoolInfo.Role.REQUEST) {
      return "Take a thread dump and look for a call with no timeout.";
    }
    boolean hikari = pool.info().kind().equals("hikari");
    return "Look for a borrow that is never returned"
        + (hikari ? "; leakDetectionThreshold logs where." : ".");
  }

  private static String capitalised(String words) {
    return Character.toUpperCase(words.charAt(0)) + words.substring(1);
  }
}
