package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.series.MixChange;
import java.util.List;

/**
 * Requests take several times as long as they did, which more load or a new mix would not explain.
 */
final class Delay implements Symptom {
  /** A run begins at this many times the usual time, beyond what healthy services wander. */
  private static final double SLOW_RATIO = 3;

  /** It goes on down to this, so that noise does not break it. */
  private static final double STILL_SLOW_RATIO = 2;

  /** A mean that is this many times the usual has begun to rise. */
  private static final double RISING_RATIO = 1.3;

  /** Users do not notice less. */
  private static final double MIN_EXTRA_SECONDS = 0.1;

  /** The squared coefficient of variation allowed for: real request times have long tails. */
  private static final double VARIABILITY = 4;

  /** One very slow request can make any one interval look bad, so it takes three. */
  private static final double MAX_INTERVAL_NATS = 5;

  /** A time that has stood for this long is how the service now is. */
  private static final double NEW_NORMAL_SECONDS = 900;

  @Override
  public double surprise(Flow flow, int start, int index) {
    FlowSample now = flow.at(index);
    if (now.ended() == 0 && index > start && now.inFlight() > 0) {
      return 0;
    }
    double seconds = now.holdSeconds();
    // Nearly every interval of a healthy flow ends here, before any baseline is measured.
    if (!(seconds > MIN_EXTRA_SECONDS)
        || (flow.earlier == null && seconds < STILL_SLOW_RATIO * flow.shortestHoldSeconds)) {
      return ABSENT;
    }
    Baseline usual = flow.before(start);
    // More load is allowed to lengthen the time in proportion, as it does short of saturation.
    double load = Math.max(1, now.ended() / now.seconds() / usual.perSecond());
    double ratio = seconds / usual.holdSeconds();
    return ratio >= (index == start ? SLOW_RATIO * load : STILL_SLOW_RATIO)
            && seconds - usual.holdSeconds() > MIN_EXTRA_SECONDS
        ? Math.min(MAX_INTERVAL_NATS, nats(now.ended(), ratio))
        : ABSENT;
  }

  @Override
  public boolean lasted(Episode episode) {
    Baseline usual = episode.baseline();
    double age = (episode.last().endMillis() - episode.sinceMillis()) / 1000.0;
    double load = Math.max(1, episode.perSecond(FlowSample::ended) / usual.perSecond());
    return episode.spans(Queueing.MIN_SECONDS)
        && age < NEW_NORMAL_SECONDS
        && episode.median(FlowSample::holdSeconds)
            >= SLOW_RATIO * load * costlier(episode) * usual.holdSeconds()
        && !(episode.mean(FlowSample::explained) < STILL_SLOW_RATIO * usual.busy())
        && (known(episode) || !(luckyBaseline(episode) || onlyAFew(episode)));
  }

  /** Whether it was judged while its start was still in the window. */
  private static boolean known(Episode episode) {
    Trouble earlier = episode.flow().earlier;
    return earlier != null
        && earlier.kind() == Trouble.Kind.SLOW
        && episode.flow().continuesEarlier(episode.start());
  }

  /** Whether so few requests came before it that they may have been quick by chance. */
  private static boolean luckyBaseline(Episode episode) {
    Flow flow = episode.flow();
    double ratio = episode.baseline().holdSeconds() / episode.median(FlowSample::holdSeconds);
    return !flow.continuesEarlier(episode.start())
        && nats(flow.sum(0, episode.start(), FlowSample::ended), ratio) < MAX_INTERVAL_NATS;
  }

  /** The log-likelihood ratio of a mean of gamma variables, at this ratio to the expected one. */
  private static double nats(double count, double ratio) {
    return count * (ratio - 1 - Math.log(ratio)) / VARIABILITY;
  }

  /** How much longer the mean request takes only because costlier endpoints are asked for. */
  private static double costlier(Episode episode) {
    List<FlowSample> samples = episode.flow().samples;
    return Math.max(
        1,
        MixChange.timeRatio(
            classes(samples.subList(0, episode.start())),
            classes(samples.subList(episode.start(), episode.end()))));
  }

  private static ClassTotals classes(List<FlowSample> samples) {
    return samples.stream().map(FlowSample::classes).reduce(ClassTotals.NONE, ClassTotals::plus);
  }

  /**
   * Whether a few long requests raise the mean: long polls, or a batch. The gauge shows those well
   * before the timer does, or they are already draining away by the time that the timer sees them.
   */
  private static boolean onlyAFew(Episode episode) {
    Flow flow = episode.flow();
    double usualSeconds = episode.baseline().holdSeconds();
    int first = episode.start();
    // The gauge leads the timer in a growing queue too, but there the timer is already rising.
    while (first > 0
        && !(flow.at(first - 1).holdSeconds() > RISING_RATIO * usualSeconds)
        && Symptom.exceeds(flow.at(first - 1).inFlight(), flow.at(first - 1).explained())) {
      first--;
    }
    double ledSeconds =
        first < episode.start() ? flow.secondsBetween(first, episode.start() - 1) : 0;
    if (ledSeconds > STILL_SLOW_RATIO * episode.median(FlowSample::holdSeconds)) {
      return true;
    }
    double began = flow.at(episode.start()).inFlight();
    double usual = episode.baseline().busy();
    double fewest = began;
    for (int i = episode.start(); i < episode.end(); i++) {
      double now = flow.at(i).inFlight();
      // A batch only drains, while a queue comes and goes. Once gone, it explains nothing more.
      boolean drained =
          now < began - PoolStatus.CLEAR_SIGMAS * Math.sqrt(began)
              && !Symptom.exceeds(now, fewest)
              && fewest > usual + PoolStatus.CLEAR_SIGMAS * Math.sqrt(usual + 1);
      fewest = Math.min(fewest, now);
      if (new Episode(flow, episode.start(), i + 1).spans(Queueing.MIN_SECONDS) && !drained) {
        return false;
      }
    }
    return true;
  }
}
