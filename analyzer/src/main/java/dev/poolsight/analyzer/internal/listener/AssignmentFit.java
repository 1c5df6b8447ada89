package dev.poolsight.analyzer.internal.listener;

import dev.poolsight.analyzer.internal.health.ConsumerLag;
import dev.poolsight.analyzer.internal.model.Assignment;
import dev.poolsight.analyzer.internal.observe.ConsumerThread;
import dev.poolsight.analyzer.internal.observe.ConsumerThread.Sample;
import java.util.Comparator;
import java.util.List;

/**
 * The threads' shares of a listener's work: by their partitions, unless records or times differ
 * between them by more than chance. The largest of several noisy shares would always be too large.
 *
 * @param relativeError of the busiest share
 */
public record AssignmentFit(Assignment assignment, double relativeError) {
  /** Standard errors that a difference needs, on top of the largest that chance should give. */
  private static final double MARGIN_SIGMAS = 2;

  /** The squared coefficient of variation allowed for in a record's time: a heavy tail's. */
  private static final double MOST_VARIABILITY = 4;

  /** Healthy threads differ by up to this, as hashed keys and hosts do. */
  private static final double LEAST_DIFFERENCE = 0.05;

  /** One thread since the last rebalance. */
  private record Load(double partitions, double arrivals, double done, double busySeconds) {}

  private record Share(double work, double partitions, double relativeError) {}

  public static AssignmentFit of(
      List<ConsumerThread> threads, ConsumerLag lag, int nominalThreads) {
    long since = threads.stream().mapToLong(AssignmentFit::assignedMillis).max().orElse(0);
    boolean known = lag.partitions() > 0;
    // What arrives for a thread that is stuck is only a guess.
    long until =
        threads.stream()
            .map(ConsumerThread::last)
            .filter(last -> lag.stuckThreads() > 0)
            .mapToLong(last -> last.endMillis() - (long) (1000 * last.stillSeconds()))
            .min()
            .orElse(Long.MAX_VALUE);
    List<Load> loads = threads.stream().map(thread -> load(thread, since, until, known)).toList();
    // Behind a backlog, arrivals are known only to within about its size.
    double backlog =
        threads.stream()
            .flatMap(thread -> thread.samples().stream())
            .mapToDouble(Sample::lag)
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    Load all =
        new Load(
            loads.stream().mapToDouble(Load::partitions).sum(),
            loads.stream().mapToDouble(Load::arrivals).sum(),
            loads.stream().mapToDouble(Load::done).sum(),
            loads.stream().mapToDouble(Load::busySeconds).sum());
    double sigmas = MARGIN_SIGMAS + Math.sqrt(2 * Math.log(loads.size()));
    boolean uneven =
        loads.stream()
            .anyMatch(
                one -> {
                  double expected = all.arrivals * one.partitions / all.partitions;
                  return Math.abs(one.arrivals - expected)
                      > Math.max(
                          Math.hypot(sigmas * Math.sqrt(expected + 1), backlog),
                          LEAST_DIFFERENCE * expected);
                });
    Share busiest =
        loads.stream()
            .map(one -> share(one, all, uneven, lag.batches() ? Double.NaN : sigmas))
            .max(Comparator.comparingDouble(Share::work))
            .orElseThrow();
    double working = Math.max(1, lag.threads() - lag.idleThreads());
    double partitions =
        lag.idleThreads() > 0
            ? working
            : known ? Math.max(working, Math.rint(lag.partitions())) : Double.POSITIVE_INFINITY;
    double work = busiest.work > 0 ? Math.min(1, busiest.work) : 1 / working;
    // Its other partitions are taken to be like the other threads', which leaves one hot key.
    double own = Math.max(1, Math.rint(busiest.partitions * partitions / all.partitions));
    double other = own < partitions ? (1 - work) / (partitions - own) : 1 / partitions;
    double hottest = Double.isFinite(partitions) ? work - (own - 1) * other : 0;
    return new AssignmentFit(
        new Assignment(partitions, nominalThreads, work, Math.max(1 / partitions, hottest)),
        busiest.relativeError);
  }

  private static Share share(Load one, Load all, boolean uneven, double sigmas) {
    double records = uneven ? one.arrivals / all.arrivals : one.partitions / all.partitions;
    double timeRatio = one.busySeconds / one.done / (all.busySeconds / all.done);
    double chance = sigmas * Math.sqrt(MOST_VARIABILITY / one.done);
    boolean differs = Math.abs(timeRatio - 1) > Math.max(LEAST_DIFFERENCE, chance);
    double variance = (uneven ? (1 - records) / one.arrivals : 0) + (differs ? 1 / one.done : 0);
    return new Share(
        records * (differs ? timeRatio : 1),
        one.partitions,
        Double.isFinite(variance) ? Math.sqrt(variance) : 0);
  }

  /** The end of the first interval in which it had the partitions that it has now. */
  private static long assignedMillis(ConsumerThread thread) {
    List<Sample> samples = thread.samples();
    int first = samples.size() - 1;
    while (first > 0
        && !(Math.abs(samples.get(first - 1).partitions() - thread.last().partitions()) > 0)) {
      first--;
    }
    return samples.get(first).endMillis();
  }

  private static Load load(
      ConsumerThread thread, long afterMillis, long untilMillis, boolean partitionsKnown) {
    double arrivals = 0;
    double done = 0;
    double busy = 0;
    double still = 0;
    for (Sample one : thread.samples()) {
      if (one.endMillis() > afterMillis && one.endMillis() <= untilMillis) {
        arrivals += one.arrivals() > 0 ? one.arrivals() : 0;
        // A call that hung says nothing of the thread's pace.
        if (one.done() > 0 && one.busySeconds() > 0 && still == 0) {
          done += one.done();
          busy += one.busySeconds();
        }
      }
      still = one.stillSeconds();
    }
    double partitions = thread.last().partitions();
    return new Load(
        partitionsKnown ? (partitions > 0 ? partitions : 0) : arrivals > 0 ? 1 : 0,
        arrivals,
        done,
        busy);
  }
}
