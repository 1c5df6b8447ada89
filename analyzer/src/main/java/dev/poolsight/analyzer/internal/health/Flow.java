package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Work that arrives, is in progress and completes, in one replica: a pool, or its requests. */
final class Flow {
  /**
   * A baseline's rate reaches back this far, so that it follows the load but not one odd scrape.
   */
  private static final double BASELINE_SECONDS = 60;

  /** It reaches further back until it holds this many completions, for a rate good to a third. */
  private static final double BASELINE_COMPLETIONS = 10;

  /** Null for requests whose threads are not reported, and for the cores. */
  final @Nullable PoolInfo pool;

  final boolean requests;
  final List<FlowSample> samples;

  /** The trouble that it was known to have, which may have begun before the window. */
  final @Nullable Trouble earlier;

  final double highestBusy;
  final double shortestHoldSeconds;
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
    double shortest = Double.POSITIVE_INFINITY;
    for (FlowSample sample : samples) {
      highest = sample.busy() > highest ? sample.busy() : highest;
      shortest = sample.holdSeconds() < shortest ? sample.holdSeconds() : shortest;
    }
    highestBusy = highest;
    shortestHoldSeconds = shortest;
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
        && secondsBetween(0, start) <= BASELINE_SECONDS
        && earlier.sinceMillis() <= at(start).endMillis();
  }

  /** How it behaved before an interval. */
  Baseline before(int start) {
    Baseline known = baselines[start];
    if (known == null) {
      known = earlier != null && continuesEarlier(start) ? remembered(earlier) : measure(start);
      baselines[start] = known;
    }
    return known;
  }

  /** The usual busy count before an interval, or before the earlier trouble. */
  double usualBusy(int index) {
    return earlier != null && remembered(earlier).busy() >= 0
        ? remembered(earlier).busy()
        : before(index).busy();
  }

  private Baseline remembered(Trouble trouble) {
    return requests ? trouble.evidence().requestsBaseline() : trouble.evidence().baseline();
  }

  private Baseline measure(int end) {
    double seconds = 0;
    double done = 0;
    double ended = 0;
    double held = 0;
    for (int i = end - 1; i >= 0; i--) {
      FlowSample sample = at(i);
      if (sample.done() >= 0) {
        boolean recent = seconds < BASELINE_SECONDS || done < BASELINE_COMPLETIONS;
        seconds += recent ? sample.seconds() : 0;
        done += recent ? sample.done() : 0;
        ended += requests ? sample.ended() : sample.done();
        held += (sample.explained() >= 0 ? sample.explained() : sample.busy()) * sample.seconds();
      }
    }
    return new Baseline(
        done > 0 ? done / seconds : Double.NaN,
        done > 0 ? held / ended : Double.NaN,
        median(0, end, requests ? FlowSample::inFlight : FlowSample::busy),
        mean(0, end, one -> one.waited() >= 0 ? one.waited() : one.waiting()),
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
