package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.List;

/**
 * The explanations that follow from what a fit could not see: the other end of a warm-up, and pools
 * that are no larger than they were seen to be. Each is made from the likeliest network under the
 * question asked, so none is stored.
 */
public final class Rivals {
  /** Both ends of a warm-up are real, so the interval takes in nearly all of each. */
  private static final double OTHER_END_PROBABILITY = 0.5;

  private Rivals() {}

  /** The main tree's explanations, and after them their rivals. */
  public static List<Explanation> addedTo(List<Explanation> fitted, ServiceFit fit) {
    WarmUp warmUp = fit.warmUp();
    if (fitted.isEmpty() || (warmUp == null && fit.unreportedSizes().isEmpty())) {
      return fitted;
    }
    Network likeliest = fitted.get(0).network();
    List<Explanation> all = new ArrayList<>(fitted);
    Station cpu = likeliest.first(Station.Kind.CPU);
    if (warmUp != null && cpu != null) {
      all.add(
          warmUp.fittedCold()
              ? new Explanation(
                  Explanation.Kind.WARMED_UP,
                  OTHER_END_PROBABILITY,
                  warmed(likeliest, cpu, warmUp.costRatio(), fit.cpuUtilisation()))
              : Explanation.certain(likeliest.slowed(cpu.id(), warmUp.costRatio()))
                  .weighted(OTHER_END_PROBABILITY));
    }
    Network smallest = likeliest;
    for (UnreportedSize size : fit.unreportedSizes()) {
      smallest = size.atItsLeast(smallest);
    }
    if (!smallest.equals(likeliest)) {
      all.add(Explanation.certain(smallest).weighted(Priors.STILL_FITS));
    }
    return all;
  }

  /**
   * The best that warm-up can do. No timer says in which pool the processor's time is spent, so
   * each is taken to gain all that is saved, with the waits for a core that went with it.
   */
  private static Network warmed(Network cold, Station cpu, double costRatio, double utilisation) {
    double warmSeconds = cpu.ownSeconds() * costRatio;
    double savedSeconds =
        (cpu.ownSeconds() - warmSeconds) * (utilisation > 0 ? Queues.stretch(cpu, utilisation) : 1);
    Network warm = cold.with(cpu.withOwnSeconds(warmSeconds));
    for (Station pool : cold.pools()) {
      double seconds =
          Math.max(
              pool.ownSeconds() * costRatio,
              pool.ownSeconds()
                  - (savedSeconds > 0 ? savedSeconds / cold.visitsPerRequest(pool) : 0));
      // On full cores the top's time is nearly all waiting, which no ratio bounds.
      boolean waiting = utilisation >= Usage.FULL_RATIO && pool.equals(cold.top());
      warm = warm.with(pool.withOwnSeconds(waiting ? Math.min(seconds, warmSeconds) : seconds));
    }
    return warm;
  }
}
