package dev.poolsight.analyzer.internal.estimate;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What the estimator believes before it sees the data. An explanation's cost is -2 ln of its prior
 * times its likelihood, and the explanations are weighed by their costs alone.
 */
final class Priors {
  /** An explanation this probable still fits: the interval spans it, and advice must suit it. */
  static final double STILL_FITS = 0.15;

  /**
   * That a pool has a hidden station within five times the highest load. Pools are mostly sized
   * near the real limit, so it rises with the measured bound over that load, between the two
   * figures.
   */
  static final double HIDDEN_PER_HEADROOM = 0.04;

  static final double LEAST_HIDDEN = 0.15;
  static final double MOST_HIDDEN = 0.6;

  /** The same where it is weighed against a shift, with no measured bound to go by. */
  static final double HIDDEN_IF_UNBOUNDED = 0.3;

  /**
   * That a pool hides a queue, if it was never seen with room, or if its holds scatter as only
   * queues and wild tails do. Neither can be told from the alternative, and neither is rare.
   */
  static final double HIDDEN_IF_UNTESTED = 0.3;

  /** The squared coefficient of variation that counts as such scatter. Exponential holds have 1. */
  static final double MAX_SCV_WITHOUT_QUEUEING = 5;

  /**
   * A queue that is suspected for its scatter is put this far above the highest load, give or take.
   */
  static final double SUSPECTED_CAPACITY_RATIO = 1.15;

  static final double SUSPECTED_CAPACITY_ERROR = 0.07;

  /** That scatter under flat load is a queue, before it is compared with the arrivals. */
  static final double HIDDEN_IF_SCATTERED = 0.45;

  /** Scatter alone never rules out a wild tail, so the interval still spans both. */
  static final double MOST_FOR_SCATTER = 0.7;

  /** The most that a hidden station gets when times which it cannot touch rose with its own. */
  static final double HIDDEN_IF_ALL_SLOWED = 0.3;

  /** The numbers of servers tried. The prior falls as their square root: a lock is commonest. */
  static final List<Integer> HIDDEN_SERVERS = List.of(1, 2, 3, 4, 8, 16, 32, 128);

  /**
   * The prior of each variability of a hidden service time: constant, exponential, heavy-tailed.
   */
  static final Map<Double, Double> HIDDEN_VARIABILITY =
      new TreeMap<>(Map.of(0.1, 0.4, 1.0, 0.4, 3.4, 0.2));

  /** The prior of each share by which caches and collectors move a time, from no load to most. */
  static final Map<Double, Double> MILD_RISE =
      new TreeMap<>(Map.of(-0.08, 0.05, 0.0, 0.8, 0.04, 0.1, 0.08, 0.05));

  /** A wait under this share of the hold time cannot be told from such a rise. */
  static final double LEAST_VISIBLE_WAIT_RATIO = 0.08;

  /** Cores this busy stretch every time, which looks like a hidden station at about their limit. */
  static final double CPU_STRETCHES_FROM = 0.45;

  /** Hidden capacities above these shares of the cores' are the cores: for the top, and beneath. */
  static final double CPU_EXPLAINS_TOP_FROM = 0.7;

  static final double CPU_EXPLAINS_INNER_FROM = 0.85;

  /** A time steps, for a reason other than load, about once in three hours. */
  static final double STEPS_PER_SECOND = 1e-4;

  /**
   * The fit follows a step that is merely likely. Steps are looked for at every scrape, so chance
   * makes one likely every few days, and it takes this probability to report one.
   */
  static final double SURE_OF_STEP = 0.999;

  /**
   * The least probability of a slowdown, and of a hidden station, when a pool fills at the highest
   * load with no rise in its time before. Many servers give no warning, so the likelihood, which is
   * rough at saturation, is not trusted to rule either out.
   */
  static final double EITHER_AT_PEAK = 0.25;

  /**
   * That one scrape is far off for a reason of its own: a long pause, or a hung query that ends.
   */
  static final double BLIP = 0.01;

  /** That a time steps when every replica has just been replaced. */
  static final double STEP_AT_DEPLOY = 0.3;

  /** The odds that a slowdown which has outlasted the window goes on, against its having ended. */
  static final double SLOWDOWN_CONTINUES_ODDS = 100;

  /** That a shift ends, and that it moves again, at a given scrape. */
  static final double SHIFT_ENDS = 0.1;

  static final double SHIFT_MOVES = 0.02;

  /** That a shift creeps, and its standard deviation over a second as a share of its level. */
  static final double SHIFT_CREEPS = 0.2;

  static final double CREEP_PER_ROOT_SECOND = 0.04;

  /** The width, in natural logs, of the range that a new level is drawn from. */
  static final double STEP_LOG_RANGE = 4;

  /** Real times wander by less than these ratios; a deploy is a reason to believe a smaller one. */
  static final double LEAST_STEP_RATIO = 1.15;

  static final double LEAST_STEP_RATIO_AT_DEPLOY = 1.07;
  static final double LEAST_CPU_STEP_RATIO = 1.25;

  /**
   * How many times the evidence is needed where the likelihood is least exact: for a time that is a
   * difference of timers, for one read from sampled gauges, and for a step that came with more
   * load.
   */
  static final double DOUBT_OF_DIFFERENCES = 1.5;

  static final double DOUBT_OF_GAUGES = 3;
  static final double DOUBT_OF_STEP_WITH_LOAD = 4;

  /** The share by which the mean of any number of real holds still wanders between scrapes. */
  static final double WANDER_RATIO = 0.012;

  /** The share by which a queueing formula's wait is off. */
  static final double WAIT_ERROR_RATIO = 0.06;

  /** Degrees of freedom of the Student's t that keeps one wild point from deciding. */
  static final double TAILS = 8;

  private Priors() {}
}
