package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Sizes a pipeline so that it carries its demand and cannot collapse: the first stage must have the
 * smallest size over service time, so that overload queues in front of it, where it costs nothing.
 */
final class PipelineSizer {
  /** Stages of equal work differ by this much of a thread by noise alone. */
  private static final double THREAD_TOLERANCE = 0.02;

  private PipelineSizer() {}

  static Sizes of(TandemModel model, Goal goal) {
    double ceiling = model.cpuBoundPerSecond();
    boolean cpuBound = goal.capacityPerSecond() > ceiling;
    double target = Math.min(goal.capacityPerSecond(), ceiling) / model.network().replicas();
    Map<String, Sizes.Size> sizes = new LinkedHashMap<>();
    TandemModel.Step first = model.steps().get(0);
    Goal.Bounds entry = goal.boundsOf(first.pool().name());
    // If the first stage must stay wider than it needs, the later ones grow to keep up with it.
    int admitting =
        Math.max(enough(first, target), Math.min(first.pool().size(), entry.seenBusy()));
    int firstSize = Math.max(entry.min(), Math.min(entry.max(), admitting));
    // How slowly threads run once the first stage is flat out and the cores are full.
    double full = ceiling / model.network().replicas();
    double slowdown = Math.max(1, (firstSize / full - first.otherSeconds()) / first.cpuSeconds());
    double admitted = firstSize / (first.otherSeconds() + first.cpuSeconds() * slowdown);
    for (TandemModel.Step step : model.steps()) {
      int needed = enough(step, target);
      int keepingUp =
          (int)
              Math.ceil(
                  admitted * (step.otherSeconds() + step.cpuSeconds() * slowdown)
                      - THREAD_TOLERANCE);
      Goal.Bounds bounds = goal.boundsOf(step.pool().name());
      if (step.equals(first)) {
        sizes.put(
            step.pool().name(),
            Sizes.Size.bounded(admitting, admitting, admitting, Sizes.Reason.PIPELINE, bounds, 1));
      } else if (step.pool().bounded()) {
        int size = Math.max(needed, keepingUp);
        Sizes.Reason reason =
            keepingUp > needed
                ? Sizes.Reason.PIPELINE
                : cpuBound ? Sizes.Reason.CPU : Sizes.Reason.HEADROOM;
        sizes.put(
            step.pool().name(), Sizes.Size.bounded(size, size, 2 * size + 1, reason, bounds, 1));
      }
    }

    return new Sizes(
        sizes,
        cpuBound ? Station.Id.CPU : null,
        model.network().withSizes(Sizes.needed(sizes)).capacityPerSecond());
  }

  private static int enough(TandemModel.Step step, double perSecond) {
    return (int)
        Math.max(
            1,
            Math.min(
                NestedPools.MAX_SIZE,
                Math.ceil(perSecond * (step.cpuSeconds() + step.otherSeconds()) - 1e-9)));
  }
}
