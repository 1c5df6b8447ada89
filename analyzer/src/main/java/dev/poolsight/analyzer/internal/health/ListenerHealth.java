package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.observe.ConsumerThread;
import dev.poolsight.analyzer.internal.observe.ConsumerThread.Sample;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Whether a listener keeps up, judged thread by thread, since each has its own queue. One that is
 * stuck has stalled, one whose lag does not fall is overloaded, and one whose lag falls recovers.
 */
public final class ListenerHealth {
  /** At 90% busy a thread has 9 records waiting on average, and this many at one reading in 8. */
  private static final double LEAST_BACKLOG_RECORDS = 20;

  /** A fast thread gets through many records between two polls, so they must also take a while. */
  private static final double LEAST_BACKLOG_SECONDS = 2;

  /** A client that is behind reports once a poll, so its trend must span a few of those. */
  private static final double TREND_SECONDS = 60;

  /** With no lag to go by, a thread that is this busy has no time left to wait for records. */
  private static final double FLAT_OUT_RATIO = 0.98;

  /** A call that has taken this many times the mean, and so many seconds, is not just slow. */
  private static final double STUCK_CALLS = 15;

  private static final double LEAST_STUCK_SECONDS = 20;

  /** Kafka's own patience by default (max.poll.interval.ms), for when no call has been timed. */
  private static final double UNTIMED_STUCK_SECONDS = 300;

  /** One thread that is behind or stuck. */
  private record Behind(
      ConsumerThread thread, long sinceMillis, double growthPerSecond, double drainSeconds) {}

  public final ConsumerLag lag;
  public final @Nullable Trouble trouble;

  /** The intervals in which a stuck call ended, and was timed whole. */
  public final List<ServiceHealth.Period> spoilt = new ArrayList<>(0);

  private final String pool;
  private final List<ConsumerThread> threads;
  private final boolean batches;
  private final double recordSeconds;
  private final double stuckSeconds;

  /**
   * Judges the threads of the live replicas, of which there must be one.
   *
   * @param earlier the troubles of an earlier window
   */
  public ListenerHealth(String pool, List<ConsumerThread> threads, List<Trouble> earlier) {
    this.pool = pool;
    this.threads = threads;
    List<Sample> flowing = new ArrayList<>();
    for (ConsumerThread thread : threads) {
      double still = 0;
      for (Sample one : thread.samples()) {
        if (still < LEAST_STUCK_SECONDS && one.done() > 0 && one.busySeconds() > 0) {
          flowing.add(one);
        }
        still = one.stillSeconds();
      }
    }
    recordSeconds = sum(flowing, Sample::busySeconds) / sum(flowing, Sample::done);
    double callSeconds =
        sum(flowing, Sample::busySeconds)
            / sum(flowing, one -> one.calls() >= 0 ? one.calls() : one.done());
    batches = threads.stream().anyMatch(ConsumerThread::takesBatches);
    stuckSeconds =
        callSeconds > 0
            ? Math.max(LEAST_STUCK_SECONDS, STUCK_CALLS * callSeconds)
            : UNTIMED_STUCK_SECONDS;
    List<Behind> stuck = new ArrayList<>();
    List<Behind> behind = new ArrayList<>();
    for (ConsumerThread thread : threads) {
      noteEndedStalls(thread.samples());
      Sample last = thread.last();
      Behind late = last.stillSeconds() >= stuckSeconds ? null : behind(thread);
      if (late != null) {
        behind.add(late);
      } else if (last.stillSeconds() >= stuckSeconds) {
        long since = last.endMillis() - (long) (1000 * last.stillSeconds());
        stuck.add(new Behind(thread, since, 0, Double.POSITIVE_INFINITY));
      }
    }
    List<Behind> growing =
        behind.stream().filter(one -> !Double.isFinite(one.drainSeconds)).toList();
    double records = knownSum(threads.stream().map(ConsumerThread::last).toList(), Sample::lag);
    lag =
        new ConsumerLag(
            records,
            perSecond(Sample::arrivals),
            growing.stream().mapToDouble(one -> Math.max(0, one.growthPerSecond)).sum(),
            !stuck.isEmpty()
                ? Double.POSITIVE_INFINITY
                : behind.stream().mapToDouble(Behind::drainSeconds).max().orElse(0 * records),
            knownSum(threads.stream().map(ConsumerThread::last).toList(), Sample::partitions),
            threads.size(),
            (int) threads.stream().filter(this::idle).count(),
            behind.size(),
            stuck.size(),
            batches);
    trouble =
        !stuck.isEmpty()
            ? trouble(Trouble.Kind.STALLED, stuck, earlier)
            : !growing.isEmpty()
                ? trouble(Trouble.Kind.OVERLOAD, growing, earlier)
                : behind.isEmpty() ? null : trouble(Trouble.Kind.RECOVERING, behind, earlier);
  }

  private boolean idle(ConsumerThread thread) {
    double partitions = thread.last().partitions();
    return Double.isNaN(partitions)
        ? recordSeconds > 0 && sum(thread.samples(), Sample::done) == 0
        : partitions == 0;
  }

  private void noteEndedStalls(List<Sample> samples) {
    for (int i = 1; i < samples.size(); i++) {
      if (samples.get(i - 1).stillSeconds() >= stuckSeconds && samples.get(i).stillSeconds() == 0) {
        long end = samples.get(i).endMillis();
        spoilt.add(new ServiceHealth.Period(end, end));
      }
    }
  }

  /** Null unless it has had a backlog for half a minute, or has one that will take that long. */
  private @Nullable Behind behind(ConsumerThread thread) {
    List<Sample> samples = thread.samples();
    int start = samples.size();
    // Just before a poll, little of a backlog shows, but the thread has had no rest.
    for (int i = start - 1;
        i >= 0 && (backlogged(samples.get(i)) || flatOut(samples.get(i)));
        i--) {
      start = backlogged(samples.get(i)) ? i : start;
    }
    List<Sample> episode = samples.subList(start, samples.size());
    double waiting = thread.last().lag();
    boolean lasted =
        episode.size() > 1
            && sum(episode, Sample::seconds) >= ServiceInterval.NEARLY * PoolStatus.LATELY_SECONDS;
    if (episode.isEmpty() || !(lasted || waiting * recordSeconds > PoolStatus.LATELY_SECONDS)) {
      return null;
    }

    List<Sample> lately = ServiceInterval.last(episode, Sample::seconds, TREND_SECONDS);
    double seconds = sum(lately, Sample::seconds);
    // It may have been flat out for only a part of a short episode.
    double pace = sum(lately, Sample::done) / (lasted ? seconds : sum(lately, Sample::busySeconds));
    double gain = pace - sum(lately, Sample::arrivals) / seconds;
    boolean draining = gain * seconds > Math.sqrt(pace * seconds);
    return new Behind(
        thread,
        episode.get(0).endMillis(),
        -gain,
        draining ? waiting / gain : Double.POSITIVE_INFINITY);
  }

  /** A batch listener is always busy, and only makes its batches larger. */
  private boolean flatOut(Sample one) {
    return !batches
        && one.done() > 0
        && one.busySeconds()
            >= FLAT_OUT_RATIO * one.seconds() - Math.min(one.seconds() / 10, 2 * recordSeconds);
  }

  private boolean backlogged(Sample one) {
    if (Double.isNaN(one.lag())) {
      return one.calls() > 0 && flatOut(one);
    }
    double each = recordSeconds > 0 ? recordSeconds : one.seconds() / one.done();
    return one.lag() >= LEAST_BACKLOG_RECORDS && !(one.lag() * each < LEAST_BACKLOG_SECONDS);
  }

  private Trouble trouble(Trouble.Kind kind, List<Behind> among, List<Trouble> earlier) {
    Behind first = among.stream().min(Comparator.comparingLong(Behind::sinceMillis)).orElseThrow();
    long since = first.sinceMillis;
    for (Trouble before : earlier) {
      if (pool.equals(before.pool())
          && before.kind() == kind
          && since <= first.thread.samples().get(0).endMillis()) {
        since = Math.min(since, before.sinceMillis());
      }
    }
    Trouble.Impact impact =
        kind == Trouble.Kind.RECOVERING
            ? Trouble.Impact.RISK
            : kind == Trouble.Kind.STALLED && among.size() >= lag.threads() - lag.idleThreads()
                ? Trouble.Impact.STOPPED
                : Trouble.Impact.DELAYED;
    double unknown = Double.NaN;
    Trouble.Baseline none = new Trouble.Baseline(unknown, unknown, unknown, unknown, unknown);
    return new Trouble(
        kind,
        pool,
        since,
        (int) among.stream().map(one -> one.thread.replica()).distinct().count(),
        impact,
        new Trouble.Evidence(
            among.size(),
            threads.size(),
            unknown,
            lag.records(),
            0,
            lag.growthPerSecond(),
            perSecond(Sample::done),
            0,
            recordSeconds,
            unknown,
            none,
            none));
  }

  private double perSecond(ToDoubleFunction<Sample> count) {
    double perSecond = 0;
    for (ConsumerThread thread : threads) {
      List<Sample> lately = lately(thread.samples());
      perSecond += sum(lately, count) / sum(lately, Sample::seconds);
    }
    return perSecond;
  }

  private static List<Sample> lately(List<Sample> samples) {
    return ServiceInterval.last(samples, Sample::seconds, PoolStatus.LATELY_SECONDS);
  }

  private static double sum(List<Sample> samples, ToDoubleFunction<Sample> value) {
    double sum = knownSum(samples, value);
    return Double.isNaN(sum) ? 0 : sum;
  }

  private static double knownSum(List<Sample> samples, ToDoubleFunction<Sample> value) {
    return samples.stream()
        .mapToDouble(value)
        .filter(each -> !Double.isNaN(each))
        .reduce(Double::sum)
        .orElse(Double.NaN);
  }
}
