package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.fit.ServiceFit;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.predict.HiddenLayer;
import dev.poolsight.analyzer.internal.predict.ServiceModel;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.List;
import java.util.Objects;

/** Findings that tell a person to resize a pool. */
final class SizeFindings {
  static final String CONFLICT = "constraint_conflict";

  private SizeFindings() {}

  static void add(Scenario scenario, List<Finding> findings) {
    boolean broken = findings.stream().anyMatch(FaultFindings::isOutage);
    for (Outlook outlook : scenario.outlooks()) {
      for (ServiceFit.Pool pool : outlook.tree().pools()) {
        Sizes sizes = outlook.sizes();
        Sizes.Size size = scenario.advised(outlook, pool);
        if (sizes != null && size != null) {
          conflict(scenario, outlook, pool, sizes, size, findings);
          if (!broken && size.reason() != Sizes.Reason.PIPELINE) {
            resize(scenario, outlook, pool, sizes, size, findings);
          }
        }
      }
    }
  }

  private static void resize(
      Scenario scenario,
      Outlook outlook,
      ServiceFit.Pool pool,
      Sizes sizes,
      Sizes.Size size,
      List<Finding> findings) {
    String name = pool.info().name();
    double current = scenario.size(pool);
    double demand = outlook.goal().demandPerSecond();
    double capacity = Objects.requireNonNull(outlook.capacity()).estimate();
    ServiceModel model = outlook.model();
    HiddenLayer hidden = model == null ? null : model.beneath(model.layer(name));
    double quiet = model == null ? Double.NaN : model.holdSeconds(model.layer(name));
    boolean crowded = hidden != null && (hidden.contention() > 0 || pool.holdSeconds() > 3 * quiet);
    if (current < size.low() && size.reason() != Sizes.Reason.DEADLOCK_FLOOR) {
      String atLeast = outlook.asItIs() && outlook.tree().demand().lowerBound() ? "at least " : "";
      findings.add(
          Say.byLoad("grow_pool", name, outlook)
              .fact("size", current)
              .fact("recommended_size", size.needed())
              .fact("demand_per_second", demand)
              .fact("capacity_after_per_second", sizes.capacityPerSecond())
              .that(
                  "%s needs %s %s, not %s, to carry %s%s a second with headroom. Set %s; with all the advice applied, capacity goes from %s to %s a second.",
                  name,
                  size.needed(),
                  pool.info().slots(),
                  current,
                  atLeast,
                  demand,
                  Words.setting(pool, size.needed()),
                  capacity,
                  sizes.capacityPerSecond()));
    } else if (current > size.high() && crowded) {
      findings.add(
          Say.warning("shrink_pool", name)
              .fact("size", current)
              .fact("recommended_size", size.needed())
              .fact("hold_seconds", pool.holdSeconds())
              .fact("quiet_hold_seconds", quiet)
              .that(
                  "%s lets in far more callers than the layer beneath can serve: a hold takes %s now, and %s when few are inside. Set %s, which carries %s a second.",
                  name,
                  Words.duration(pool.holdSeconds()),
                  Words.duration(quiet),
                  Words.setting(pool, size.needed()),
                  sizes.capacityPerSecond()));
    } else if (current > Math.max(2 * size.high(), size.needed() + 10)
        && pool.info().role() == PoolInfo.Role.BORROWED) {
      // Idle threads cost little, so only connections are worth a person's attention.
      findings.add(
          Say.info("shrink_pool", name)
              .fact("size", current)
              .fact("recommended_size", size.needed())
              .fact("demand_per_second", demand)
              .that(
                  "%s has %s %s, but %s carry the peak of %s a second with headroom. If no higher peak is expected, set %s.",
                  name,
                  current,
                  pool.info().slots(),
                  size.needed(),
                  demand,
                  Words.setting(pool, size.needed())));
    }
  }

  private static void conflict(
      Scenario scenario,
      Outlook outlook,
      ServiceFit.Pool pool,
      Sizes sizes,
      Sizes.Size size,
      List<Finding> findings) {
    String name = pool.info().name();
    Say say = Say.warning(CONFLICT, name).fact("max_size", size.needed());
    if (size.floor() > size.needed()) {
      findings.add(
          say.fact("floor", size.floor())
              .that(
                  "%s may have at most %s %s, but can deadlock with fewer than %s. Raise its max_size, or shrink the pool above it.",
                  name, size.needed(), pool.info().slots(), size.floor()));
    } else if (size.reason() == Sizes.Reason.MAXIMUM
        && sizes.capacityPerSecond() < 0.97 * outlook.goal().capacityPerSecond()) {
      double replicas =
          Math.ceil(
              scenario.replicas() * outlook.goal().capacityPerSecond() / sizes.capacityPerSecond());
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
}
