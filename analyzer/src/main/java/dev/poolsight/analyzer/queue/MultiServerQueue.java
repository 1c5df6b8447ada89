package dev.poolsight.analyzer.queue;

import dev.poolsight.analyzer.InvalidModelException;
import dev.poolsight.analyzer.internal.math.BirthDeath;
import dev.poolsight.analyzer.internal.math.Require;
import java.util.OptionalInt;
import java.util.function.Predicate;

/**
 * A pool of equal servers behind one queue: Erlang C, or M/M/c/K with a buffer.
 *
 * <pre>{@code
 * MultiServerQueue pool = MultiServerQueue.of(180, 10, 0.050);
 * pool.solve().meanWaitSeconds();
 * pool.smallestSizeForWaitPercentile(0.99, 0.010);
 * }</pre>
 *
 * <p>The model assumes Poisson arrivals, exponential service, first come first served, and callers
 * who never give up. Multiplying both rates by a factor divides every time by that factor.
 *
 * <p>Source: V. de Nitto Personè, "The multi-server queue", lecture notes, Università di Roma Tor
 * Vergata, 2021.
 *
 * @param arrivalsPerSecond the offered rate
 * @param servers the pool's size, at most {@link #MAX_SERVERS}
 * @param serviceTimeSeconds the mean time for which a job holds a server
 * @param buffer the places to wait in, beyond the servers; empty for no limit
 */
public record MultiServerQueue(
    double arrivalsPerSecond, int servers, double serviceTimeSeconds, OptionalInt buffer) {
  /** The largest pool. */
  public static final int MAX_SERVERS = 1_000_000;

  /**
   * Three ways to arrange the same capacity for the same arrivals.
   *
   * @param separate one of {@code servers} queues, each with one server and an equal random share
   *     of the arrivals; a buffer is divided between them, rounding down
   * @param shared one queue for all servers
   * @param faster one server that is {@code servers} times as fast, with the same buffer
   */
  public record Comparison(QueueResult separate, QueueResult shared, QueueResult faster) {}

  /** Checks the ranges. */
  public MultiServerQueue {
    Require.nonNegative("arrivalsPerSecond", arrivalsPerSecond);
    Require.between("servers", servers, 1, MAX_SERVERS);
    Require.positive("serviceTimeSeconds", serviceTimeSeconds);
    Require.between("buffer", buffer.orElse(0), 0, Integer.MAX_VALUE);
  }

  /** A pool whose queue has no limit. */
  public static MultiServerQueue of(
      double arrivalsPerSecond, int servers, double serviceTimeSeconds) {
    return new MultiServerQueue(
        arrivalsPerSecond, servers, serviceTimeSeconds, OptionalInt.empty());
  }

  /** A copy that drops an arrival when this many jobs are waiting already. */
  public MultiServerQueue withBuffer(int places) {
    return new MultiServerQueue(
        arrivalsPerSecond, servers, serviceTimeSeconds, OptionalInt.of(places));
  }

  /** A copy with another size. */
  public MultiServerQueue withServers(int servers) {
    return new MultiServerQueue(arrivalsPerSecond, servers, serviceTimeSeconds, buffer);
  }

  /** Finds the long-run means, in time proportional to the number of servers. */
  public QueueResult solve() {
    return BirthDeath.solve(arrivalsPerSecond, servers, busy -> busy / serviceTimeSeconds, buffer);
  }

  /** The chance that a job that is let in waits longer than this. */
  public double probabilityOfWaitOver(double seconds) {
    Require.nonNegative("seconds", seconds);
    return new WaitDistribution(this).over(seconds);
  }

  /** The wait that this share of jobs, such as 0.99, stay within; infinite when unstable. */
  public double waitPercentileSeconds(double share) {
    Require.fraction("share", share);
    return new WaitDistribution(this).percentile(share);
  }

  /** The fewest servers that keep the mean wait within a target. The present size is ignored. */
  public int smallestSizeForMeanWait(double targetSeconds) {
    Require.positive("targetSeconds", targetSeconds);
    return smallest(pool -> pool.solve().meanWaitSeconds() <= targetSeconds);
  }

  /** The fewest servers with which this share of jobs wait no longer than the target. */
  public int smallestSizeForWaitPercentile(double share, double targetSeconds) {
    Require.fraction("share", share);
    Require.nonNegative("targetSeconds", targetSeconds);
    return smallest(pool -> pool.probabilityOfWaitOver(targetSeconds) <= 1 - share);
  }

  /** The fewest servers that keep the queue stable and drop at most this share of arrivals. */
  public int smallestSizeForDrops(double targetProbability) {
    Require.fraction("targetProbability", targetProbability);
    return smallest(
        pool -> {
          QueueResult result = pool.solve();
          return result.stable() && result.dropProbability() <= targetProbability;
        });
  }

  /** Compares this pool with separate queues and with one fast server. */
  public Comparison compare() {
    OptionalInt each = buffer.isPresent() ? OptionalInt.of(buffer.getAsInt() / servers) : buffer;
    return new Comparison(
        BirthDeath.solve(arrivalsPerSecond / servers, 1, busy -> 1 / serviceTimeSeconds, each),
        solve(),
        BirthDeath.solve(arrivalsPerSecond, 1, busy -> servers / serviceTimeSeconds, buffer));
  }

  private int smallest(Predicate<MultiServerQueue> enough) {
    int tooFew = 0;
    int size = 1;
    while (!enough.test(withServers(size))) {
      if (size == MAX_SERVERS) {
        throw new InvalidModelException(
            "arrivalsPerSecond",
            "needs more than the limit of " + MAX_SERVERS + " servers to meet the target");
      }
      tooFew = size;
      size = Math.min(MAX_SERVERS, 2 * size);
    }
    while (size - tooFew > 1) {
      int middle = (tooFew + size) / 2;
      if (enough.test(withServers(middle))) {
        size = middle;
      } else {
        tooFew = middle;
      }
    }
    return size;
  }
}
