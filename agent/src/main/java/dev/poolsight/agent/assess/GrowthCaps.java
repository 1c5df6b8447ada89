package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.sizing.Sizes;

/** Holds a pool's need down where what is seen says that the model's growth would not help. */
final class GrowthCaps {
  private final Assessment service;
  private final SolvedTree tree;

  GrowthCaps(Assessment service, SolvedTree tree) {
    this.service = service;
    this.tree = tree;
  }

  /** The size is the pool's under the question that is asked. */
  Sizes.Size over(Sizes.Size need, ServiceFit.Pool pool, double size) {
    return withoutColdGrowth(withoutFutileGrowth(need, pool), pool.info().name(), size);
  }

  /**
   * Cold code holds its slots for longer, so a pool grows only as far as the warm service needs.
   */
  private Sizes.Size withoutColdGrowth(Sizes.Size need, String pool, double size) {
    Network warmed = tree.solution() == null ? null : tree.solution().warmed();
    Sizes.Size warm =
        warmed == null || !(need.needed() > size)
            ? null
            : Sizes.of(warmed, tree.goal(), false).pools().get(pool);
    return warm == null ? need : need.cappedAt(Math.max((int) size, warm.needed()), need.reason());
  }

  /** More callers would only join a queue that is seen: for the cores, or for a pool beneath. */
  private Sizes.Size withoutFutileGrowth(Sizes.Size need, ServiceFit.Pool pool) {
    int size = (int) pool.pressure().size();
    if (!tree.unchanged() || size < 1 || need.reason() == Sizes.Reason.PIPELINE) {
      return need;
    } else if (service.fit().health().troubles().stream()
        .anyMatch(seen -> seen.kind() == Trouble.Kind.CORES_FULL)) {
      return need.cappedAt(size, Sizes.Reason.CPU);
    } else if (service.sufferedFrom() != null || feedsFullDatabase(pool)) {
      return need.cappedAt(size, Sizes.Reason.DOWNSTREAM);
    }
    boolean waitsBeneath =
        tree.fit().pools().stream()
            .filter(child -> child.heldBy(pool.info().name()))
            .anyMatch(
                child ->
                    child.pressure().overwhelmed()
                        || service.fit().health().in(child.info().name()).stream()
                            .anyMatch(Trouble::blocking));
    return waitsBeneath ? need.cappedAt(size, Sizes.Reason.DOWNSTREAM) : need;
  }

  /** Whether the pool, or one beneath it, borrows from a database whose cores are seen full. */
  private boolean feedsFullDatabase(ServiceFit.Pool pool) {
    String poolName = pool.info().name();
    DatabaseLink link = service.inputs().dependencies().database(poolName);
    return link != null
        ? link.full()
        : !service.inputs().dependencies().databases().isEmpty()
            && tree.fit().pools().stream()
                .anyMatch(child -> poolName.equals(child.parent()) && feedsFullDatabase(child));
  }
}
