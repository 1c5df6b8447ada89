package dev.poolsight.reporter;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import dev.poolsight.reporter.Comparison.Window;
import dev.poolsight.reporter.Sampler.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A change that may yet be undone.
 *
 * @param sizesBefore of all pools, since later changes are undone with it
 * @param baseline the samples before it
 * @param atSample how many samples had been taken when it was made
 * @param answers the harm that it was to end, if it is itself an undo
 */
record Probation(
    Stage stage,
    Map<Bounded, Integer> sizesBefore,
    List<Sample> baseline,
    long atSample,
    List<Harm> answers) {

  /** Any longer, and a growth would mostly be blamed for slowdowns that it did not cause. */
  private static final int GROWTH_SAMPLES = 60;

  /** Waiters are evidence against a cut at any time. This is the agent's default hold. */
  private static final int CUT_SAMPLES = 180;

  /** After this many mean holds, nearly all of the work that was in service has ended. */
  private static final int DRAIN_HOLDS = 5;

  /** Something else may have struck at the same moment, so an undo is checked too, but once. */
  enum Stage {
    ADVISED,
    UNDONE,
    REDONE
  }

  /** Whether it has done no harm for so long that any harm after a further change is that one's. */
  boolean isProven(long samples) {
    return samples - atSample > GROWTH_SAMPLES;
  }

  boolean isOver(long samples) {
    return samples - atSample > (stage == Stage.ADVISED ? CUT_SAMPLES : GROWTH_SAMPLES);
  }

  /** At most one for each pool whose size differs from what it was. */
  List<Harm> harms(Map<Bounded, Integer> sizes, List<Sample> recent, long samples) {
    long age = samples - atSample;
    List<Harm> harms = new ArrayList<>();
    for (Change change : changes(sizes)) {
      if (age < Comparison.WINDOW_SAMPLES + drainSamples(change)
          || (!change.isCut() && age > GROWTH_SAMPLES)) {
        continue;
      }
      for (boolean ownFlow : flowsToJudge()) {
        Harm harm =
            new Comparison(change, ownFlow, window(baseline, change, ownFlow))
                .harm(window(recent, change, ownFlow), age);
        if (harm != null) {
          harms.add(harm);
          break;
        }
      }
    }
    return harms;
  }

  List<Change> changes(Map<Bounded, Integer> sizes) {
    List<Change> changes = new ArrayList<>();
    sizesBefore.forEach(
        (target, before) -> {
          int now = sizes.getOrDefault(target, before);
          if (now != before) {
            changes.add(new Change(target, before, now));
          }
        });
    return changes;
  }

  /** Slow work that a harmful growth let in fills the pool for a while after the undo. */
  private long drainSamples(Change change) {
    if (stage != Stage.UNDONE || !change.isCut()) {
      return 0;
    }
    Usage pool = Usage.over(window(baseline, change, true).pool());
    return Math.round(Math.min(GROWTH_SAMPLES, DRAIN_HOLDS * pool.busy() / pool.perSecond()));
  }

  /** An undo that saves the requests may well cost the pool's own callers, and rightly so. */
  private List<Boolean> flowsToJudge() {
    return stage == Stage.UNDONE ? List.of(answers.get(0).ownFlow()) : List.of(false, true);
  }

  private static Window window(List<Sample> samples, Change change, boolean ownFlow) {
    List<Usage> pool =
        samples.stream()
            .map(sample -> Objects.requireNonNull(sample.pools().get(change.target())))
            .toList();
    return new Window(ownFlow ? pool : samples.stream().map(Sample::requests).toList(), pool);
  }
}
