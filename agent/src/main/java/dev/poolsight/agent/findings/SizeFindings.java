package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.Benefit;
import dev.poolsight.agent.advise.Hold;
import dev.poolsight.agent.advise.Recommendation;
import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.Goal;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Findings that tell a person to resize a pool. They quote the size that is advised. */
record SizeFindings(
    AssessedPool pool,
    Solution solution,
    Advice advice,
    Recommendation advised,
    FindingBuilder findings) {

  static void add(Assessment service, Advice advice, FindingBuilder findings) {
    for (AssessedPool pool : service.pools()) {
      deadlock(pool, service.find(pool.parent()), advice, findings);
      Solution solution = pool.tree().solution();
      Recommendation advised = advice.pools().get(pool.name());
      if (pool.need() != null && advised != null && solution != null) {
        SizeFindings about = new SizeFindings(pool, solution, advice, advised, findings);
        about.maximum();
        about.grow();
        about.shrink(service.troubled());
      }
    }
  }

  private static void deadlock(
      AssessedPool pool, @Nullable AssessedPool parent, Advice advice, FindingBuilder findings) {
    int held = pool.config().heldAtOnce();
    double callers = parent == null ? Double.NaN : parent.size();
    if (held == 1) {
      return;
    }
    FindingBuilder.Draft risk =
        findings
            .add(FindingCode.DEADLOCK_RISK, WARNING, pool.name())
            .fact("held_at_once", held)
            .fact("size", pool.size())
            .fact("callers", callers);
    int floor = Goal.deadlockFloor((int) callers, held);
    if (parent == null || !Double.isFinite(callers)) {
      risk.message(
          "Callers each hold %s %s of %s at once, and no known pool bounds their number, so no size rules out a deadlock. Limit the callers, or name their pool as its parent in the config.",
          held, pool.info().slots(), pool.name());
    } else if (pool.size() < floor) {
      risk.fact("floor", floor)
          .message(
              "Each of %s can hold %s %s at once, so %s can deadlock at any size below %s. It needs that size, or fewer %s above it.%s",
              parent.phrase(),
              held,
              pool.info().slots(),
              pool.name(),
              floor,
              parent.info().slots(),
              Prescription.of(advice, List.of(pool.name()), ""));
    }
  }

  private void grow() {
    Sizes.Size need = advised.need();
    // Sizes that only keep the stages in balance are for pipeline_collapse to give.
    boolean balancing =
        need.reason() == Sizes.Reason.PIPELINE
            && (!Station.Id.pool(pool.name()).equals(solution.limit())
                || goal().metBy(solution.perSecond()));
    if (!(pool.size() < need.low())
        || !advice.grows(pool.name())
        || balancing
        || need.reason() == Sizes.Reason.DEADLOCK_FLOOR
        || pool.size() >= need.needed()) {
      return;
    }
    String atLeast = pool.tree().demandHidden() ? "at least " : "";
    String load = Formats.fill("%s%s a second with headroom", atLeast, goal().demandPerSecond());
    String reach = goal().metBy(sizedPerSecond()) ? "to carry " : "and even that falls short of ";
    about(FindingCode.GROW_POOL, Findings.byLoad(pool.tree()))
        .fact("demand_per_second", goal().demandPerSecond())
        .fact("capacity_after_per_second", assuredPerSecond())
        .message(
            "%s needs %s %s, not %s, %s.%s",
            pool.name(),
            need.needed(),
            pool.info().slots(),
            pool.size(),
            need.reason() == Sizes.Reason.MINIMUM ? "to reach its min_size" : reach + load,
            Prescription.of(advice, List.of(pool.name()), outcome()));
  }

  private String outcome() {
    if (advised.isTrial(pool.boundedSize())) {
      return Formats.fill(
          " as a trial: it adds %s to capacity if the pool is the limit, but the data also fit a limit beneath it, so measure the result",
          Formats.percent(advised.gain().expectedRatio()));
    }
    return solution.wide()
        ? "; with all the advice applied, capacity changes by "
            + Formats.percent(advised.gain().assuredRatio())
        : Formats.fill(
            "; with all the advice applied, capacity goes from %s to %s a second",
            solution.perSecond(), assuredPerSecond());
  }

  /** The other benefits of a cut have findings of their own. */
  private void shrink(boolean troubled) {
    boolean postponed = troubled && pool.contended() && pool.size() > advised.need().high();
    if (advised.benefit() == Benefit.CONTENTION || postponed) {
      double quiet = solution.network().holdSeconds(solution.network().pool(pool.name()));
      double hold = pool.fit().holdSeconds();
      about(FindingCode.SHRINK_POOL, WARNING)
          .fact("hold_seconds", hold)
          .fact("quiet_hold_seconds", quiet)
          .message(
              "Throughput fell as %s let in more callers than the layer beneath can serve: a hold takes %s%s when few are inside, and %s %s would do.%s",
              pool.name(),
              Double.isFinite(hold) ? Formats.duration(hold) + " now, and " : "",
              Formats.duration(quiet),
              advised.need().needed(),
              pool.info().slots(),
              postponed
                  ? " " + Hold.Cause.TROUBLE.hold().message()
                  : Prescription.of(
                      advice,
                      List.of(pool.name()),
                      Formats.fill(", which carries %s a second", assuredPerSecond())));
    } else if (advised.benefit() == Benefit.UNUSED || advised.benefit() == Benefit.MAXIMUM) {
      about(FindingCode.SHRINK_POOL, INFO)
          .fact("demand_per_second", goal().demandPerSecond())
          .message(
              "%s has %s %s, and should have fewer, to %s.%s",
              pool.name(),
              pool.size(),
              pool.info().slots(),
              advised.benefit().purpose(),
              Prescription.of(advice, List.of(pool.name()), ""));
    }
  }

  private void maximum() {
    Sizes.Size need = advised.need();
    if (need.reason() == Sizes.Reason.MAXIMUM
        && !ConsumerFindings.cappedByPartitions(pool)
        && need.floor() <= need.needed()
        && !goal().metBy(sizedPerSecond())) {
      double replicas = goal().replicas(sizedPerSecond() / solution.network().replicas());
      findings
          .add(FindingCode.CONSTRAINT_CONFLICT, WARNING, pool.name())
          .fact("max_size", need.needed())
          .fact("capacity_after_per_second", sizedPerSecond())
          .fact("replicas_needed", replicas)
          .message(
              "At its max_size of %s, %s carries %s a second, short of the %s that headroom asks for. Raise max_size, or run %s replicas.",
              need.needed(), pool.name(), sizedPerSecond(), goal().capacityPerSecond(), replicas);
    }
  }

  private FindingBuilder.Draft about(FindingCode code, Finding.Severity severity) {
    return findings
        .add(code, severity, pool.name())
        .fact("size", pool.size())
        .fact("recommended_size", advised.size());
  }

  /** The capacity if every pool had just what it needs. */
  private double sizedPerSecond() {
    return Objects.requireNonNull(solution.sizes()).capacityPerSecond();
  }

  private double assuredPerSecond() {
    return solution.perSecond() * (1 + advised.gain().assuredRatio());
  }

  private Goal goal() {
    return pool.tree().goal();
  }
}
