package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Goal;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import org.jspecify.annotations.Nullable;

/** Findings that tell a person to resize a pool. */
record SizeFindings(
    AssessedPool pool, Solution solution, Sizes sizes, Sizes.Size need, FindingBuilder findings) {

  /** Holds this many times their uncongested length are mostly time in a queue beneath. */
  private static final double CROWDED_HOLD_FACTOR = 3;

  /** Fewer spare connections than this are not worth a person's attention. */
  private static final int LEAST_SPARE_SLOTS = 10;

  static void add(Assessment service, Advice advice, FindingBuilder findings) {
    for (AssessedPool pool : service.pools()) {
      deadlock(pool, service.find(pool.parent()), findings);
      Solution solution = pool.tree().solution();
      if (pool.need() != null && solution != null && solution.sizes() != null) {
        SizeFindings about =
            new SizeFindings(pool, solution, solution.sizes(), pool.need(), findings);
        about.maximum();
        if (!service.stuck()) {
          about.resize(advice.failedGains().containsKey(pool.name()));
        }
      }
    }
  }

  private static void deadlock(
      AssessedPool pool, @Nullable AssessedPool parent, FindingBuilder findings) {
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
              "Each of %s can hold %s %s at once, so %s can deadlock at any size below %s. Set %s, or make fewer %s.",
              parent.phrase(),
              held,
              pool.info().slots(),
              pool.name(),
              floor,
              pool.setting(floor),
              parent.info().slots());
    }
  }

  private void resize(boolean growthStopped) {
    Network network = solution.network();
    Station hidden = network.first(Station.Kind.HIDDEN);
    double quiet = network.holdSeconds(network.pool(pool.name()));
    boolean crowded =
        hidden != null
            && hidden.name().equals(pool.name())
            && (hidden.contention() > 0 || pool.fit().holdSeconds() > CROWDED_HOLD_FACTOR * quiet);
    // Sizes that only keep the stages in balance are for pipeline_collapse to give.
    boolean balancing =
        need.reason() == Sizes.Reason.PIPELINE
            && (!Station.Id.pool(pool.name()).equals(solution.limit())
                || goal().metBy(solution.perSecond()));
    if (pool.size() < need.low()) {
      if (!growthStopped && !balancing && need.reason() != Sizes.Reason.DEADLOCK_FLOOR) {
        grow();
      }
    } else if (pool.size() > need.high() && crowded) {
      shrinkCrowded(quiet);
    } else if (pool.size() > Math.max(2 * need.high(), need.needed() + LEAST_SPARE_SLOTS)
        && pool.info().role() == PoolInfo.Role.BORROWED) {
      shrinkIdle();
    }
  }

  private void grow() {
    String atLeast = pool.tree().demandHidden() ? "at least " : "";
    String load = Formats.fill("%s%s a second with headroom", atLeast, goal().demandPerSecond());
    String reach =
        goal().metBy(sizes.capacityPerSecond()) ? "to carry " : "and even that falls short of ";
    about(FindingCode.GROW_POOL, Findings.byLoad(pool.tree()))
        .fact("demand_per_second", goal().demandPerSecond())
        .fact("capacity_after_per_second", sizes.capacityPerSecond())
        .message(
            "%s needs %s %s, not %s, %s. Set %s; with all the advice applied, capacity goes from %s to %s a second.",
            pool.name(),
            need.needed(),
            pool.info().slots(),
            pool.size(),
            need.reason() == Sizes.Reason.MINIMUM ? "to reach its min_size" : reach + load,
            pool.setting(need.needed()),
            solution.perSecond(),
            sizes.capacityPerSecond());
  }

  private void shrinkCrowded(double quietSeconds) {
    double hold = pool.fit().holdSeconds();
    about(FindingCode.SHRINK_POOL, WARNING)
        .fact("hold_seconds", hold)
        .fact("quiet_hold_seconds", quietSeconds)
        .message(
            "%s lets in far more callers than the layer beneath can serve: a hold takes %s%s when few are inside. Set %s, which carries %s a second.",
            pool.name(),
            Double.isFinite(hold) ? Formats.duration(hold) + " now, and " : "",
            Formats.duration(quietSeconds),
            pool.setting(need.needed()),
            sizes.capacityPerSecond());
  }

  private void shrinkIdle() {
    boolean met = goal().metBy(sizes.capacityPerSecond());
    about(FindingCode.SHRINK_POOL, INFO)
        .fact("demand_per_second", goal().demandPerSecond())
        .message(
            met
                ? "%s has %s %s, but %s carry the peak of %s a second with headroom. If no higher peak is expected, set %s."
                : "%s has %s %s, but %s are enough for the %s a second that the rest of the service allows. Unless that limit is raised, set %s.",
            pool.name(),
            pool.size(),
            pool.info().slots(),
            need.needed(),
            met ? goal().demandPerSecond() : sizes.capacityPerSecond(),
            pool.setting(need.needed()));
  }

  private void maximum() {
    if (need.reason() == Sizes.Reason.MAXIMUM
        && need.floor() <= need.needed()
        && !goal().metBy(sizes.capacityPerSecond())) {
      double replicas = goal().replicas(sizes.capacityPerSecond() / solution.network().replicas());
      findings
          .add(FindingCode.CONSTRAINT_CONFLICT, WARNING, pool.name())
          .fact("max_size", need.needed())
          .fact("capacity_after_per_second", sizes.capacityPerSecond())
          .fact("replicas_needed", replicas)
          .message(
              "At its max_size of %s, %s carries %s a second, short of the %s that headroom asks for. Raise max_size, or run %s replicas.",
              need.needed(),
              pool.name(),
              sizes.capacityPerSecond(),
              goal().capacityPerSecond(),
              replicas);
    }
  }

  private FindingBuilder.Draft about(FindingCode code, Finding.Severity severity) {
    return findings
        .add(code, severity, pool.name())
        .fact("size", pool.size())
        .fact("recommended_size", need.needed());
  }

  private Goal goal() {
    return pool.tree().goal();
  }
}
