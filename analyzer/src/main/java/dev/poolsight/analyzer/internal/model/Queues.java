package dev.poolsight.analyzer.internal.model;

/** A queue formula that is cheap enough to search with. */
public final class Queues {
  /** Keeps the formula off its pole. */
  private static final double MAX_UTILISATION = 1 - 1e-7;

  /** Keeps the stretch of full cores finite. */
  private static final double BUSIEST_CORES = 0.99;

  /** A tail whose logarithm is below this changes nothing, and is not worth an exponential. */
  private static final double NEGLIGIBLE_LOG = -20;

  private Queues() {}

  /** Wall time over processor time, when cores are this busy (Sakasegawa's M/M/c formula). */
  public static double stretch(Station cpu, double utilisation) {
    double busy = Math.min(utilisation, BUSIEST_CORES);
    return 1 + Math.pow(busy, Math.sqrt(2 * (cpu.size() + 1.0)) - 1) / (cpu.size() * (1 - busy));
  }

  /**
   * Mean length of a multi-server queue whose callers come from a pool.
   *
   * <p>Sakasegawa's approximation gives the open queue. Its tail is geometric, so cutting it off at
   * the room that the pool above leaves keeps the length finite: it tends to that room as
   * utilisation tends to 1.
   *
   * @param waitRatio (1 + squared coefficient of variation) / 2
   */
  public static double length(int servers, double utilisation, double waitRatio, double room) {
    if (utilisation <= 0 || room <= 0) {
      return 0;
    }
    double busy = Math.min(utilisation, MAX_UTILISATION);
    double log = Math.log(busy);
    double open = waitRatio * Math.exp(Math.sqrt(2 * (servers + 1.0)) * log) / (1 - busy);
    double tail = log * room / waitRatio;
    return tail < NEGLIGIBLE_LOG ? open : -open * Math.expm1(tail);
  }
}
