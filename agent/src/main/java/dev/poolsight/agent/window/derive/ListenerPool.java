package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.recognise.Columns;
import dev.poolsight.agent.recognise.Entry;
import dev.poolsight.agent.window.derive.DerivedMeasures.Part;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.ConsumerThread;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** The threads of one listener in one replica, added up into a pool. */
public final class ListenerPool {
  /** A listener takes batches if it polls this many times the records that it is called for. */
  private static final double BATCH_FACTOR = 1.05;

  /** One that takes single records and falls behind also polls more, but later calls more. */
  private static final double MAX_CATCHING_UP_SHARE = 0.05;

  /** A thread that is nearly full of single records extrapolates to about half busy at no load. */
  private static final double BUSY_AT_NO_LOAD_RATIO = 0.55;

  private static final double CLEAR_SIGMAS = 2;

  public final Part part;
  private final double[] seconds;
  private final List<ThreadFlow> threads;

  ListenerPool(ThreadPairing.Group group, double[] seconds) {
    this.seconds = seconds;
    boolean batches = takesBatches(group);
    threads = group.threads().stream().map(pair -> new ThreadFlow(pair, seconds, batches)).toList();
    if (group.threads().stream().allMatch(pair -> pair.timer() == null) && busyAtAnyLoad()) {
      threads.forEach(thread -> Arrays.fill(thread.busySeconds, Double.NaN));
    }
    Entry entry = group.lead().unit().entry;
    Columns facts = new Columns(entry.slots(), seconds);
    double[] size = new double[seconds.length];
    Arrays.fill(size, threads.size());
    facts.set(entry.slot("size"), size);
    facts.set(entry.slot("completions"), sum(thread -> thread.done));
    facts.set(entry.slot("acquisitions"), sum(thread -> thread.calls));
    facts.set(entry.slot("hold_seconds"), sum(thread -> thread.busySeconds));
    facts.set(entry.slot("failures"), sum(thread -> thread.failures));
    facts.set(entry.slot("failure_seconds"), sum(thread -> thread.failureSeconds));
    facts.set(entry.slot("waiting"), sum(thread -> thread.lag));
    facts.set(entry.slot("arrivals"), sum(thread -> thread.arrivals));
    for (String fact : entry.config().knownAs().keySet()) {
      if (entry.slot(fact) >= 0) {
        facts.set(entry.slot(fact), group.lead().facts().get(entry.slot(fact)));
      }
    }
    part = new Part(new PoolSeries(entry, group.name()), facts);
  }

  /** Its threads one by one, given when each span ends on the service's clock. */
  public List<ConsumerThread> threads(String pool, String replica, long[] endMillis) {
    List<ConsumerThread> all = new ArrayList<>(threads.size());
    for (ThreadFlow thread : threads) {
      List<ConsumerThread.Sample> samples = new ArrayList<>(seconds.length);
      for (int span = 0; span < seconds.length; span++) {
        samples.add(
            new ConsumerThread.Sample(
                endMillis[span],
                seconds[span],
                thread.arrivals[span],
                thread.done[span],
                thread.calls[span],
                thread.busySeconds[span],
                thread.lag[span],
                thread.partitions[span],
                thread.stillSeconds[span]));
      }
      all.add(new ConsumerThread(pool, replica, samples));
    }
    return all;
  }

  /** Unknown only where it is for every thread, since one that has had no record reports less. */
  private double[] sum(Function<ThreadFlow, double[]> fact) {
    double[] sum = new double[seconds.length];
    Arrays.fill(sum, Double.NaN);
    for (ThreadFlow thread : threads) {
      double[] own = fact.apply(thread);
      for (int span = 0; span < sum.length; span++) {
        if (!Double.isNaN(own[span])) {
          sum[span] = own[span] + (Double.isNaN(sum[span]) ? 0 : sum[span]);
        }
      }
    }
    return sum;
  }

  /** A client that takes batches, or sleeps between polls, is busy however few records come. */
  private boolean busyAtAnyLoad() {
    WeightedRegression busy = new WeightedRegression();
    double[] done = sum(thread -> thread.done);
    double[] worked = sum(thread -> thread.busySeconds);
    long reading =
        threads.stream()
            .filter(thread -> Arrays.stream(thread.done).anyMatch(count -> count > 0))
            .count();
    for (int span = 0; span < seconds.length; span++) {
      int now = span;
      if (threads.stream().noneMatch(thread -> thread.backlogged(now))) {
        busy.add(done[span] / seconds[span], worked[span] / seconds[span] / (double) reading, 1);
      } else if (span == seconds.length - 1) {
        return false; // Behind, its time is all work.
      }
    }
    return busy.at(0) - CLEAR_SIGMAS * busy.errorAt(0) > BUSY_AT_NO_LOAD_RATIO;
  }

  private static boolean takesBatches(ThreadPairing.Group group) {
    double calls = 0;
    double polled = 0;
    int active = 0;
    int ahead = 0;
    int catchingUp = 0;
    for (ThreadPairing.Pair thread : group.threads()) {
      Part timer = thread.timer();
      Part client = thread.client();
      for (int span = 0; timer != null && client != null && span < timer.facts().length(); span++) {
        double called = timer.at("completions", span);
        double records = client.at("polled", span);
        if (called > 0 && records >= 0) {
          calls += called;
          polled += records;
          active++;
          ahead += records > called ? 1 : 0;
          catchingUp += called > records + 1 ? 1 : 0;
        }
      }
    }
    return polled > BATCH_FACTOR * calls
        && 2 * ahead > active
        && catchingUp <= MAX_CATCHING_UP_SHARE * active;
  }
}
