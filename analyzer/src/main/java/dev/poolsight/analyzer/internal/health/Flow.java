package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Work that arrives, is in progress and completes, in one replica: a pool, or its requests. */
final class Flow {
  /** A baseline reaches back this far, so that it follows the load but not one odd scrape. */
  static final double BASELINE_SECONDS = 60;

  /** It reaches further back until it holds this many completions, for a rate good to a third. */
  private static final double BASELINE_COMPLETIONS = 10;

  /** Null for requests whose threads are not reported, and for the cores. */
  final @Nullable PoolInfo pool;

  final boolean requests;
  final List<FlowSample> samples;

  /** The trouble that it was known to have, which may have begun before the window. */
  final @Nullable Trouble earlier;

  final double highestBusy;
  private final @Nullable Baseline[] baselines;

  Flow(
      @Nullable PoolInfo pool,
      boolean requests,
      List<FlowSample> samples,
      @Nullable Trouble earlier) {
    this.pool = pool;
    this.requests = requests;
    this.samples = samples;
    this.earlier = earlier;
    double highest = 0;
    for (FlowSample sample : samples) {
      highest = sample.busy() > highest ? sample.busy() : highest;
    }
    highestBusy = highest;
    baselines = new Baseline[samples.size()];
  }

  FlowSample at(int index) {
    return samples.get(index);
  }

  boolean is(PoolInfo.Role role) {
    return pool != null && pool.role() == role;
  }

  /** Whether what begins here is the earlier trouble, with too little left before it to go by. */
  boolean continuesEarlier(int start) {
    return earlier != null
        && at(start).endMillis() - at(0).endMillis() < 1000 * BASELINE_SECONDS
        && earlier.sinceMillis() <= at(start).endMillis()
        && (start == 0 || earlier.sinceMillis() >= at(0).endMillis());
  }

  /** How it behaved before an interval. */
  Baseline before(int start) {
    Baseline known = baselines[start];
    if (known == null) {
      known =
          earlier != null && continuesEarlier(start)
              ? earlier.evidence().baseline()
              : measure(start);
      baselines[start] = known;
    }
    return known;
  }

  /** The usual busy count before an interval, or before the earlier trouble. */
  double usualBusy(int index) {
    return earlier != null && earlier.evidence().baseline().busy() >= 0
        ? earlier.evidence().baseline().busy()
        : before(index).busy();
  }

  private Baseline measure(int end) {
    double seconds = 0;
    double done = 0;
    double ended = 0;
    double held = 0;
    for (int i = end - 1;
        i >= 0 && (seconds < BASELINE_SECONDS || done < BASELINE_COMPLETIONS);
        i--) {
      FlowSample sample = at(i);
      seconds += sample.seconds();
      if (sample.done() >= 0) {
        done += sample.done();
        ended += sample.done() + (requests ? sample.failed() : 0);
        held += (sample.explained() >= 0 ? sample.explained() : sample.busy()) * sample.seconds();
      }
    }
    return new Baseline(
        done > 0 ? done / seconds : Double.NaN,
        done > 0 ? held / ended : Double.NaN,
        median(0, end, requests ? FlowSample::inFlight : FlowSample::busy),
        end == 0 ? Double.NaN : at(end - 1).sockets());
  }

  /** The lower median of the known values; NaN if there is none. */
  double median(int from, int to, ToDoubleFunction<FlowSample> value) {
    double[] known = new double[to - from];
    int count = 0;
    for (int i = from; i < to; i++) {
      known[count] = value.applyAsDouble(at(i));
      count += Double.isNaN(known[count]) ? 0 : 1;
    }
    Arrays.sort(known, 0, count);
    return count == 0 ? Double.NaN : known[(count - 1) / 2];
  }

  double sum(int from, int to, ToDoubleFunction<FlowSample> value) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += value.applyAsDouble(at(i));
    }
    return sum;
  }

  double mean(int from, int to, ToDoubleFunction<FlowSample> value) {
    return sum(from, to, value) / (to - from);
  }

  double perSecond(int from, int to, ToDoubleFunction<FlowSample> count) {
    return sum(from, to, count) / sum(from, to, FlowSample::seconds);
  }

  /** From the reading that ends one interval to the reading that ends another. */
  double secondsBetween(int first, int last) {
    return (at(last).endMillis() - at(first).endMillis()) / 1000.0;
  }
}
