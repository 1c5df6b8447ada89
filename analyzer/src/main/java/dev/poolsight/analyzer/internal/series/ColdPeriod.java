package dev.poolsight.analyzer.internal.series;

import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The time in which a process's code was still being compiled, so that its costs were falling.
 *
 * <p>The process's run is cut into blocks of about a minute. A block is cold if the compiler took a
 * good share of it. Where compilation is not reported, it is cold if a request cost clearly less
 * processor time than in any block before, or if the process is young and its cores have been full
 * all along: the compiler then gets so little time that costs hardly fall.
 *
 * @param fromMillis with untilMillis, the start of the first cold interval and the end of the last
 * @param ongoing whether that last one is the newest
 * @param compilationRatio compiler time over processor time in the last cold block; NaN if unknown
 * @param coldness from 0 to 1, how much of the warm-up then seemed to lie ahead
 */
public record ColdPeriod(
    long fromMillis, long untilMillis, boolean ongoing, double compilationRatio, double coldness) {

  /** Compilation comes in bursts, so it is judged over this long. */
  private static final double BLOCK_SECONDS = 60;

  /** A short run is cut finer, so that a fall shows before a deploy is judged. */
  private static final double LEAST_BLOCK_SECONDS = 20;

  /** In an older process, a busy compiler is more likely a sign of trouble than of warm-up. */
  private static final double MAX_COMPILING_UPTIME_SECONDS = 1800;

  /** A fall in cost has more causes, so it is put down to warm-up for less long. */
  private static final double MAX_FALLING_UPTIME_SECONDS = 600;

  /** A warm JVM under load spends up to about a twentieth of its processor time compiling. */
  private static final double COMPILING_RATIO = 0.15;

  /**
   * Compilation moves no time that matters unless it takes this share of the requests' time, within
   * these numbers of cores.
   */
  private static final double COMPILING_REQUEST_TIME_RATIO = 0.05;

  private static final double LEAST_COMPILING_CORES = 0.02;
  private static final double ENOUGH_COMPILING_CORES = 0.08;

  /** A process that was cold stays so down to this share of those, since its costs lag behind. */
  private static final double STILL_COMPILING_RATIO = 0.5;

  /** A process that was quiet at some load is warm for loads up to this many times as high. */
  private static final double WARM_FOR_LOAD_RATIO = 2;

  /** A fall in cost counts from this ratio, and from this many standard errors. */
  private static final double LEAST_FALL_RATIO = 1.15;

  private static final double FALL_SIGMAS = 3;

  /** The squared coefficient of variation that is assumed of a request's processor time. */
  private static final double COST_VARIABILITY = 2;

  /** Idle cost makes requests seem cheaper as load rises. It may be up to this many cores. */
  private static final double MAX_IDLE_CORES = 0.06;

  /** Below this many busy cores, idle cost swamps that of the requests. */
  private static final double LEAST_BUSY_CORES = 0.2;

  /** Cost falls by this ratio in a block while nearly all of the warm-up lies ahead. */
  private static final double COLDEST_FALL_RATIO = 1.3;

  /** Null if none of a replica's intervals since its last start was cold. */
  static @Nullable ColdPeriod of(List<Interval> intervals) {
    List<Interval> run = sinceLastStart(intervals);
    Readings last = run.get(run.size() - 1).replica();
    if (run.get(0).replica().get(Measure.UPTIME_SECONDS) > MAX_COMPILING_UPTIME_SECONDS
        || !last.has(Measure.CPU_SECONDS)) {
      return null;
    }
    return last.has(Measure.COMPILATION_SECONDS) && last.has(Measure.UPTIME_SECONDS)
        ? byCompilation(run)
        : byFallingCost(run);
  }

  public boolean holds(Interval interval) {
    return interval.endMillis() > fromMillis && interval.endMillis() <= untilMillis;
  }

  private static @Nullable ColdPeriod byCompilation(List<Interval> run) {
    ColdPeriod cold = null;
    double quietPerSecond = Double.NEGATIVE_INFINITY;
    for (Block block : blocks(run, BLOCK_SECONDS)) {
      double ratio = block.compilationSeconds / block.cpuSeconds;
      double leastCores =
          Math.max(
              LEAST_COMPILING_CORES,
              Math.min(
                  ENOUGH_COMPILING_CORES,
                  COMPILING_REQUEST_TIME_RATIO * block.workSeconds / block.seconds));
      double bar = cold == null ? 1 : STILL_COMPILING_RATIO;
      if (!(ratio >= bar * COMPILING_RATIO
          && block.compilationSeconds >= bar * leastCores * block.seconds)) {
        quietPerSecond = Math.max(quietPerSecond, block.perSecond());
      } else if (block.perSecond() > WARM_FOR_LOAD_RATIO * quietPerSecond
          && block.uptimeSeconds <= MAX_COMPILING_UPTIME_SECONDS) {
        cold =
            new ColdPeriod(
                run.get(0).startMillis(), block.endMillis, block.newest, ratio, Math.min(1, ratio));
      }
    }
    return cold;
  }

  private static @Nullable ColdPeriod byFallingCost(List<Interval> run) {
    // With no uptime to say that the process is young, one fall may be any change.
    int needed = run.get(0).replica().has(Measure.UPTIME_SECONDS) ? 1 : 2;
    double seconds = (run.get(run.size() - 1).endMillis() - run.get(0).startMillis()) / 1000.0;
    double blockSeconds =
        Math.max(LEAST_BLOCK_SECONDS, Math.min(BLOCK_SECONDS, seconds / (needed + 1)));
    List<Block> blocks = blocks(run, blockSeconds);
    ColdPeriod cold = byFullCores(blocks, run.get(0).startMillis());
    for (int i = 1; i < blocks.size(); i++) {
      Block block = blocks.get(i);
      double fall = blocks.subList(0, i).stream().mapToDouble(block::fallFrom).min().orElseThrow();
      if (fall >= LEAST_FALL_RATIO
          && !(block.uptimeSeconds > MAX_FALLING_UPTIME_SECONDS)
          && --needed <= 0
          && (cold == null || block.endMillis > cold.untilMillis)) {
        double coldness = Math.min(1, Math.log(fall) / Math.log(COLDEST_FALL_RATIO));
        cold =
            new ColdPeriod(
                run.get(0).startMillis(), block.endMillis, block.newest, Double.NaN, coldness);
      }
    }
    return cold;
  }

  /** Nothing says how far such a process has come, so all of the warm-up may lie ahead. */
  private static @Nullable ColdPeriod byFullCores(List<Block> blocks, long fromMillis) {
    return blocks.stream()
        .dropWhile(block -> block.completions == 0)
        .takeWhile(block -> block.full() && block.uptimeSeconds <= MAX_FALLING_UPTIME_SECONDS)
        .reduce((earlier, later) -> later)
        .map(last -> new ColdPeriod(fromMillis, last.endMillis, last.newest, Double.NaN, 1))
        .orElse(null);
  }

  static List<Interval> sinceLastStart(List<Interval> intervals) {
    int from = intervals.size() - 1;
    while (from > 0
        && !(intervals.get(from - 1).replica().get(Measure.UPTIME_SECONDS)
            > intervals.get(from).replica().get(Measure.UPTIME_SECONDS))) {
      from--;
    }
    return intervals.subList(from, intervals.size());
  }

  /** Oldest first. They are cut from the newest end, and a short remainder joins the oldest. */
  private static List<Block> blocks(List<Interval> run, double seconds) {
    List<Block> blocks = new ArrayList<>();
    Block block = null;
    for (int i = run.size() - 1; i >= 0; i--) {
      Interval interval = run.get(i);
      double leftSeconds = (interval.endMillis() - run.get(0).startMillis()) / 1000.0;
      if (block == null
          || (block.seconds >= ServiceInterval.NEARLY * seconds && leftSeconds >= seconds / 2)) {
        block = new Block(interval, block == null);
        blocks.add(0, block);
      }
      block.add(interval);
    }
    return blocks;
  }

  private static final class Block {
    final long endMillis;
    final double uptimeSeconds;
    final double cores;
    final boolean newest;
    double seconds;
    double cpuSeconds;
    double compilationSeconds;
    double completions;
    double workSeconds;
    ClassTotals classes = ClassTotals.NONE;

    Block(Interval last, boolean newest) {
      endMillis = last.endMillis();
      uptimeSeconds = last.replica().get(Measure.UPTIME_SECONDS);
      cores = last.replica().get(Measure.CORES);
      this.newest = newest;
    }

    void add(Interval interval) {
      Readings replica = interval.replica();
      if (!replica.has(Measure.CPU_SECONDS)) {
        return;
      }
      seconds += interval.seconds();
      cpuSeconds += replica.get(Measure.CPU_SECONDS);
      compilationSeconds += replica.getOr(Measure.COMPILATION_SECONDS, 0);
      if (replica.has(Measure.REQUESTS)) {
        completions += replica.get(Measure.REQUESTS);
        classes = classes.plus(interval.classes());
        workSeconds += replica.getOr(Measure.REQUEST_SECONDS, 0);
      } else {
        for (Readings pool : interval.pools().values()) {
          completions += pool.getOr(Measure.COMPLETIONS, 0);
          workSeconds += pool.getOr(Measure.HOLD_SECONDS, 0);
        }
      }
    }

    boolean full() {
      return cpuSeconds / seconds >= Usage.FULL_RATIO * cores;
    }

    double perSecond() {
      return completions / seconds;
    }

    /** A request's cost in an earlier block over that in this, whatever the idle cost; or 1. */
    double fallFrom(Block earlier) {
      double fall =
          Math.min(
              earlier.costSeconds(0) / costSeconds(0),
              earlier.costSeconds(MAX_IDLE_CORES) / costSeconds(MAX_IDLE_CORES));
      if (MixChange.isClear(earlier.classes, classes)) {
        // Cheaper requests are no warm-up: the same endpoints must have become quicker.
        double quicker = earlier.workSeconds / earlier.completions / (workSeconds / completions);
        fall = Math.min(fall, quicker * MixChange.timeRatio(earlier.classes, classes));
      }
      double error = Math.sqrt(COST_VARIABILITY * (1 / completions + 1 / earlier.completions));
      return earlier.cpuSeconds >= LEAST_BUSY_CORES * earlier.seconds
              && Math.log(fall) > FALL_SIGMAS * error
          ? fall
          : 1;
    }

    private double costSeconds(double idleCores) {
      return Math.max(0, cpuSeconds - idleCores * seconds) / completions;
    }
  }
}
