package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.List;
import java.util.Objects;

/** Findings that tell a person to resize a pool. */
final class SizeFindings {
  private static final String CONFLICT = "constraint_conflict";

  private final Scenario scenario;
  private final Outlook outlook;
  private final Sizes sizes;
  private final ServiceFit.Pool pool;
  private final Sizes.Size size;
  private final String name;
  private final double current;

  private SizeFindings(Scenario scenario, Outlook outlook, ServiceFit.Pool pool, Sizes.Size size) {
    this.scenario = scenario;
    this.outlook = outlook;
    this.pool = pool;
    this.size = size;
    sizes = Objects.requireNonNull(outlook.sizes());
    name = pool.info().name();
    current = scenario.size(pool);
  }

  static void add(Scenario scenario, List<Finding> findings) {
    boolean broken = findings.stream().anyMatch(FaultFindings::isOutage);
    for (Outlook outlook : scenario.outlooks()) {
      for (ServiceFit.Pool pool : outlook.tree().pools()) {
        Sizes.Size size = scenario.advised(outlook, pool);
        if (size != null) {
          SizeFindings about = new SizeFindings(scenario, outlook, pool, size);
          about.conflict(findings);
          if (!broken) {
            about.resize(findings);
          }
        }
      }
    }
  }

  private void resize(List<Finding> findings) {
    if (size.reason() == Sizes.Reason.PIPELINE) {
      // Sizes that only keep the stages in balance are for pipeline_collapse to give.
      if (current < size.low()
          && Station.Id.pool(name).equals(outlook.limit())
          && !outlook.goal().metBy(capacityPerSecond())) {
        findings.add(grow());
      }
      return;
    }
    Network model = outlook.model();
    Station hidden = model == null ? null : model.hiddenBeneath(model.pool(name));
    double quiet = model == null ? Double.NaN : model.holdSeconds(model.pool(name));
    boolean crowded = hidden != null && (hidden.contention() > 0 || pool.holdSeconds() > 3 * quiet);
    if (current < size.low() && size.reason() != Sizes.Reason.DEADLOCK_FLOOR) {
      findings.add(grow());
    } else if (current > size.high() && crowded) {
      findings.add(shrinkCrowded(quiet));
    } else if (current > Math.max(2 * size.high(), size.needed() + 10)
        && pool.info().role() == PoolInfo.Role.BORROWED) {
      // Idle threads cost little, so only connections are worth a person's attention.
      findings.add(shrinkIdle());
    }
  }

  private Finding grow() {
    double demand = outlook.goal().demandPerSecond();
    String load =
        (outlook.asItIs() && outlook.tree().demand().lowerBound() ? "at least " : "")
            + Words.number(demand)
            + " a second with headroom";
    String purpose =
        size.reason() == Sizes.Reason.MINIMUM
            ? "to reach its min_size"
            : outlook.goal().metBy(sizes.capacityPerSecond())
                ? "to carry " + load
                : "and even that falls short of " + load;
    return withSizes(Say.byLoad("grow_pool", name, outlook))
        .fact("demand_per_second", demand)
        .fact("capacity_after_per_second", sizes.capacityPerSecond())
        .that(
            "%s needs %s %s, not %s, %s. Set %s; with all the advice applied, capacity goes from %s to %s a second.",
            name,
            size.needed(),
            pool.info().slots(),
            current,
            purpose,
            Words.setting(pool, size.needed()),
            capacityPerSecond(),
            sizes.capacityPerSecond());
  }

  private Finding shrinkCrowded(double quietSeconds) {
    return withSizes(Say.warning("shrink_pool", name))
        .fact("hold_seconds", pool.holdSeconds())
        .fact("quiet_hold_seconds", quietSeconds)
        .that(
            "%s lets in far more callers than the layer beneath can serve: a hold takes %s%s when few are inside. Set %s, which carries %s a second.",
            name,
            Double.isFinite(pool.holdSeconds())
                ? Words.duration(pool.holdSeconds()) + " now, and "
                : "",
            Words.duration(quietSeconds),
            Words.setting(pool, size.needed()),
            sizes.capacityPerSecond());
  }

  private Finding shrinkIdle() {
    double demand = outlook.goal().demandPerSecond();
    String enough =
        outlook.goal().metBy(sizes.capacityPerSecond())
            ? "carry the peak of "
                + Words.number(demand)
                + " a second with headroom. If no higher peak is expected"
            : "are enough for the "
                + Words.number(sizes.capacityPerSecond())
                + " a second that the rest of the service allows. Unless that limit is raised";
    return withSizes(Say.info("shrink_pool", name))
        .fact("demand_per_second", demand)
        .that(
            "%s has %s %s, but %s %s, set %s.",
            name,
            current,
            pool.info().slots(),
            size.needed(),
            enough,
            Words.setting(pool, size.needed()));
  }

  private void conflict(List<Finding> findings) {
    Say say = Say.warning(CONFLICT, name).fact("max_size", size.needed());
    if (size.floor() > size.needed()) {
      findings.add(
          say.fact("floor", size.floor())
              .that(
                  "%s may have at most %s %s, but can deadlock with fewer than %s. Raise its max_size, or shrink the pool above it.",
                  name, size.needed(), pool.info().slots(), size.floor()));
    } else if (size.reason() == Sizes.Reason.MAXIMUM
        && !outlook.goal().metBy(sizes.capacityPerSecond())) {
      double replicas = outlook.goal().replicas(sizes.capacityPerSecond() / scenario.replicas());
      findings.add(
          say.fact("capacity_after_per_second", sizes.capacityPerSecond())
              .fact("replicas_needed", replicas)
              .that(
                  "At its max_size of %s, %s carries %s a second, short of the %s that headroom asks for. Raise max_size, or run %s replicas.",
                  size.needed(),
                  name,
                  sizes.capacityPerSecond(),
                  outlook.goal().capacityPerSecond(),
                  replicas));
    }
  }

  private Say withSizes(Say say) {
    return say.fact("size", current).fact("recommended_size", size.needed());
  }

  private double capacityPerSecond() {
    return Objects.requireNonNull(outlook.capacity()).estimate();
  }
}
