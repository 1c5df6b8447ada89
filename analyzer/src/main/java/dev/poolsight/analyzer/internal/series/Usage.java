package dev.poolsight.analyzer.internal.series;

import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;

/**
 * Sums for one pool over replicas and time. What was not measured is NaN.
 *
 * @param seconds replica-seconds covered
 * @param busySeconds with waitingSeconds and slotSeconds: a gauge times the seconds it stands for
 */
public record Usage(
    double seconds,
    double scrapes,
    double completions,
    double holdSeconds,
    double holdSquaredSeconds,
    double waitSeconds,
    double rejections,
    double busySeconds,
    double waitingSeconds,
    double slotSeconds) {

  /**
   * The one definition of full: a pool or processor this busy has callers waiting most of the time.
   */
  public static final double FULL_RATIO = 0.9;

  /** Holds that straddle a scrape let a full pool's timer read up to this many times its size. */
  private static final double MAX_TIMER_OVERFILL = 1.2;

  /** Gauges are tested at every scrape, so chance must pass very rarely. */
  private static final double GAUGE_SIGMAS = 4;

  private static final double UNKNOWN = Double.NaN;

  public static final Usage NONE = timer(0, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN);

  public static Usage ofPool(Readings pool, double seconds) {
    return new Usage(
        seconds,
        1,
        // Every borrow is a completion sooner or later, so either count gives the rate.
        pool.getOr(
            Measure.COMPLETIONS,
            pool.get(Measure.ACQUISITIONS) - pool.getOr(Measure.REJECTIONS, 0)),
        pool.get(Measure.HOLD_SECONDS),
        pool.get(Measure.HOLD_SQUARED_SECONDS),
        pool.get(Measure.WAIT_SECONDS),
        pool.get(Measure.REJECTIONS),
        pool.get(Measure.BUSY) * seconds,
        pool.get(Measure.WAITING) * seconds,
        pool.get(Measure.SIZE) * seconds);
  }

  /** The usage of something that has a timer but no gauges: requests, or the processor. */
  public static Usage timer(
      double seconds, double count, double totalSeconds, double squaredSeconds, double slots) {
    return new Usage(
        seconds,
        1,
        count,
        totalSeconds,
        squaredSeconds,
        UNKNOWN,
        UNKNOWN,
        UNKNOWN,
        UNKNOWN,
        slots * seconds);
  }

  /** Completions a second in one replica. */
  public double perSecond() {
    return completions / seconds;
  }

  public boolean timed() {
    return !Double.isNaN(holdSeconds);
  }

  /** Mean slots in use in one replica: by Little's law where there is a timer, else by gauge. */
  public double busy() {
    return (timed() ? holdSeconds : busySeconds) / seconds;
  }

  /** The busy gauge's mean reading in one replica. */
  public double gauge() {
    return busySeconds / seconds;
  }

  /** Mean callers waiting in one replica. */
  public double waiting() {
    return (Double.isNaN(waitSeconds) ? waitingSeconds : waitSeconds) / seconds;
  }

  public double slots() {
    return slotSeconds / seconds;
  }

  public double utilisation() {
    return busy() / slots();
  }

  /** How far chance may move the gauge's mean from this true one, taking readings as Poisson. */
  public double gaugeNoise(double mean) {
    return GAUGE_SIGMAS * Math.sqrt(mean / scrapes);
  }

  /**
   * A hold that began long ago is recorded whole as it ends, but cannot have overfilled the pool.
   */
  public Usage withinSlots() {
    return holdSeconds > MAX_TIMER_OVERFILL * slotSeconds ? withHoldSeconds(slotSeconds) : this;
  }

  /** Whether the timer sums to more than the slots could have held, and a gauge can stand in. */
  public boolean timerImpossible() {
    return holdSeconds > MAX_TIMER_OVERFILL * slotSeconds && busySeconds >= 0;
  }

  public Usage withHoldSeconds(double sum) {
    return new Usage(
        seconds,
        scrapes,
        completions,
        sum,
        holdSquaredSeconds,
        waitSeconds,
        rejections,
        busySeconds,
        waitingSeconds,
        slotSeconds);
  }

  /** With other work: this count and time, and so many times the callers inside and waiting. */
  public Usage restated(double count, double totalSeconds, double callersRatio) {
    double countRatio = completions > 0 && count > 0 ? count / completions : 1;
    return new Usage(
        seconds,
        scrapes,
        count,
        totalSeconds,
        holdSquaredSeconds * callersRatio * callersRatio / countRatio,
        waitSeconds * callersRatio,
        rejections * countRatio,
        busySeconds * callersRatio,
        waitingSeconds * callersRatio,
        slotSeconds);
  }

  Usage withGauge(double reading) {
    return new Usage(
        seconds,
        scrapes,
        completions,
        holdSeconds,
        holdSquaredSeconds,
        waitSeconds,
        rejections,
        reading * seconds,
        waitingSeconds,
        slotSeconds);
  }

  public Usage gaugesOnly() {
    return new Usage(
        seconds,
        scrapes,
        UNKNOWN,
        UNKNOWN,
        UNKNOWN,
        UNKNOWN,
        UNKNOWN,
        busySeconds,
        waitingSeconds,
        slotSeconds);
  }

  public Usage plus(Usage other) {
    if (seconds == 0 || other.seconds == 0) {
      return seconds == 0 ? other : this;
    }
    return new Usage(
        seconds + other.seconds,
        scrapes + other.scrapes,
        sum(completions, other.completions, other),
        sum(holdSeconds, other.holdSeconds, other),
        sum(holdSquaredSeconds, other.holdSquaredSeconds, other),
        sum(waitSeconds, other.waitSeconds, other),
        sum(rejections, other.rejections, other),
        sum(busySeconds, other.busySeconds, other),
        sum(waitingSeconds, other.waitingSeconds, other),
        sum(slotSeconds, other.slotSeconds, other));
  }

  public Usage times(double factor) {
    return new Usage(
        seconds * factor,
        scrapes * factor,
        completions * factor,
        holdSeconds * factor,
        holdSquaredSeconds * factor,
        waitSeconds * factor,
        rejections * factor,
        busySeconds * factor,
        waitingSeconds * factor,
        slotSeconds * factor);
  }

  /** Where one side lacks a measure, the other's rate stands in, so one gap spoils no sum. */
  private double sum(double mine, double theirs, Usage other) {
    if (Double.isNaN(mine)) {
      return theirs * (1 + seconds / other.seconds);
    }
    return Double.isNaN(theirs) ? mine * (1 + other.seconds / seconds) : mine + theirs;
  }
}
