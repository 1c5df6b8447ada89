package dev.poolsight.reporter;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import dev.poolsight.reporter.Probation.Stage;
import dev.poolsight.reporter.Sampler.Sample;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;

/**
 * Undoes changes that hurt. It reads only this process, on a thread of its own, so it needs neither
 * the agent nor Kafka.
 */
final class Watchdog {
  private final List<Bounded> pools;
  private final Sampler sampler;
  private final Counter undone;
  private final Logger log;
  private final Backoff backoff = new Backoff();
  private final List<Sample> recent = new ArrayList<>();

  /** Oldest first. At most one begins between two samples, which bounds them. */
  private final List<Probation> probations = new ArrayList<>();

  /** The sizes as the resizer last left them. */
  private Map<Bounded, Integer> sizes = Map.of();

  private long samples;
  private long changedAtSample;
  private double nowSeconds;
  private boolean failing;
  private boolean stopped;

  Watchdog(List<Bounded> pools, MeterRegistry meters, Logger log) {
    this.pools = List.copyOf(pools);
    this.log = log;
    sampler = new Sampler(this.pools, meters);
    undone =
        Counter.builder("poolsight.resizer.undone")
            .description("Changes of size that hurt, and were undone")
            .baseUnit("changes")
            .register(meters);
  }

  /** Runs something that may resize pools, and puts what it did on probation. */
  synchronized void supervise(Runnable resizing) {
    forgetIfResizedByHand();
    Map<Bounded, Integer> before = sizes;
    resizing.run();
    sizes = presentSizes();
    if (!sizes.equals(before)) {
      probations.removeIf(
          probation -> probation.stage() == Stage.UNDONE || probation.isProven(samples));
      if (probations.stream().noneMatch(probation -> probation.atSample() == samples)) {
        begin(Stage.ADVISED, before, List.of());
      }
    }
  }

  /** Whether much the same change was undone a short while ago. */
  synchronized boolean forbids(Change change) {
    return backoff.forbids(change, nowSeconds);
  }

  /**
   * Takes a sample and judges the changes on probation. To be called once a second.
   *
   * @param elapsedSeconds since the call before
   */
  synchronized void check(double elapsedSeconds) {
    if (stopped) {
      return;
    }
    nowSeconds += elapsedSeconds;
    try {
      recent.add(sampler.take(elapsedSeconds));
      samples++;
      if (recent.size() > Comparison.WINDOW_SAMPLES) {
        recent.remove(0);
      }
      forgetIfResizedByHand();
      judge();
      failing = false;
    } catch (RuntimeException e) {
      if (!failing) {
        log.warn(
            "Cannot measure the pools ({}). No change is undone until it works.", LogText.cause(e));
      }
      failing = true;
    }
  }

  /** No undo begins after this returns. */
  synchronized void stop() {
    stopped = true;
  }

  synchronized boolean isStopped() {
    return stopped;
  }

  private void judge() {
    probations.removeIf(probation -> probation.isOver(samples));
    for (Probation probation : probations) {
      List<Harm> harms = probation.harms(sizes, recent, samples);
      if (!harms.isEmpty()) {
        undo(probation, harms);
        return;
      }
    }
  }

  private void undo(Probation probation, List<Harm> harms) {
    probations.clear();
    Map<Bounded, Integer> before = sizes;
    Change.inSafeOrder(
        probation.changes(sizes).stream().map(Watchdog::reverse).toList(), this::resize);
    sizes = presentSizes();
    if (sizes.equals(before)) {
      log.warn(
          "The change of {} hurt, but cannot be undone: {}.",
          harms.get(0).change().describe(),
          harms.get(0).evidence());
    } else if (probation.stage() == Stage.UNDONE) {
      probation.answers().forEach(harm -> backoff.lift(harm.change()));
      log.warn(
          "Resized {} again: the change was not at fault, since without it {}.",
          probation.answers().get(0).change().describe(),
          harms.get(0).evidence());
      begin(Stage.REDONE, before, List.of());
    } else {
      undone.increment();
      for (Harm harm : harms) {
        long waitSeconds = backoff.begin(harm.change(), nowSeconds);
        log.warn(
            "Undid the change of {}: {}. It is not tried again for {} minutes.",
            harm.change().describe(),
            harm.evidence(),
            waitSeconds / 60);
      }
      // Waiting is a fair price for ending failures, so such an undo is final.
      if (probation.stage() == Stage.ADVISED
          && harms.stream().noneMatch(harm -> harm.kind() == Harm.Kind.FAILURES)) {
        begin(Stage.UNDONE, before, harms);
      }
    }
  }

  /** The size before may have been a configured one, outside the resizer's bounds. */
  private static Change reverse(Change change) {
    return new Change(change.target(), change.to(), change.target().clamp(change.from()));
  }

  private boolean resize(Change change) {
    try {
      if (change.from() != change.to()) {
        change.target().pool().resize(change.to());
        log.info("Resized {}, to take back a change.", change.describe());
      }
      return true;
    } catch (RuntimeException e) {
      log.warn("Could not resize {}: {}", change.describe(), LogText.cause(e));
      return false;
    }
  }

  private void begin(Stage stage, Map<Bounded, Integer> before, List<Harm> answers) {
    // Samples from before the last change describe other sizes, and serve only for want of better.
    long settled = Math.max(Comparison.PERIOD_SAMPLES, samples - changedAtSample);
    List<Sample> baseline =
        recent.subList((int) Math.max(0, recent.size() - settled), recent.size());
    probations.add(new Probation(stage, before, List.copyOf(baseline), samples, answers));
    changedAtSample = samples;
  }

  /** Whoever sets a size by hand has taken over, and an undo must not overrule them. */
  private void forgetIfResizedByHand() {
    Map<Bounded, Integer> present = presentSizes();
    if (!present.equals(sizes)) {
      probations.clear();
      changedAtSample = samples;
      sizes = present;
    }
  }

  private Map<Bounded, Integer> presentSizes() {
    Map<Bounded, Integer> present = new LinkedHashMap<>();
    pools.forEach(target -> present.put(target, target.pool().size()));
    return present;
  }
}
