package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Weighs a shift against load as the cause of what one time did.
 *
 * <p>Change-point scores propose a few stretches of the window. Each is then given a level of its
 * own, the other points are left to {@link LoadResponse}, and the sum is compared with the cost of
 * leaving it all the points.
 */
final class LevelShiftSearch {
  /** A time that grew by this ratio is reported after the shorter span, since users feel it. */
  static final double LARGE_RATIO = 1.5;

  private static final double LARGE_LASTS_SECONDS = 20;

  /** Loads, or times, within this ratio of each other are alike. */
  private static final double LIKE_RATIO = 1.2;

  /** A point this many standard errors from a level is not at that level. */
  private static final double APART_SIGMAS = 2.5;

  private record Stretch(int from, int to) {}

  private final Signal signal;
  private final List<LoadPoint> recent;
  private final List<LoadPoint> all;
  private final Likelihood likelihood;
  private final int deployed;
  private final boolean continuing;
  private final double typical;
  private final Map<Boolean, Double> wholeCosts = new HashMap<>();

  /**
   * Prepares a search.
   *
   * @param deployedMillis when every replica was last replaced, or {@link Long#MIN_VALUE}
   * @param continuing whether a slowdown was already going on when the recent points began
   */
  LevelShiftSearch(Signal signal, long deployedMillis, boolean continuing) {
    this.signal = signal;
    this.continuing = continuing;
    recent = signal.recent();
    all = outside(new Stretch(0, 0));
    likelihood = Likelihood.of(all, 1);
    typical = LoadPoint.mean(all);
    deployed =
        deployedMillis == Long.MIN_VALUE
            ? -1
            : (int) recent.stream().filter(point -> point.endMillis() <= deployedMillis).count();
  }

  /** The proposals that still fit. */
  Stream<LevelShift> shifts() {
    if (recent.isEmpty() || !(typical > 0)) {
      return Stream.empty();
    }
    int end = recent.size();
    return Stream.of(
            clearest(false),
            clearest(true),
            new Stretch(deployed, end),
            new Stretch(continuing ? 0 : -1, end))
        .filter(
            stretch ->
                stretch.from >= 0
                    && stretch.from < stretch.to
                    && stretch.to - stretch.from < all.size())
        .distinct()
        .map(this::weigh)
        .filter(shift -> shift != null && shift.probability() >= Priors.STILL_FITS);
  }

  private @Nullable LevelShift weigh(Stretch stretch) {
    List<LoadPoint> inside = recent.subList(stretch.from, stretch.to);
    List<LoadPoint> rest = outside(stretch);
    boolean ongoing = stretch.to == recent.size();
    boolean atDeploy = stretch.from == deployed && ongoing;

    List<LoadPoint> settled = ongoing ? settled(inside) : inside;
    double load = LoadPoint.mean(settled, LoadPoint::perSecond);
    List<LoadPoint> alike =
        rest.stream()
            .filter(point -> Math.abs(Math.log(point.perSecond() / load)) < Math.log(LIKE_RATIO))
            .toList();
    double from = LoadPoint.mean(alike.isEmpty() ? rest : alike);
    double to = LoadPoint.mean(settled);
    double step = Math.abs(Math.log(to / from));
    boolean continues = continuing && stretch.from == 0 && to > from;
    if ((to > from) != (LoadPoint.mean(inside) > from)) {
      return null; // It has come back, and only happens to have gone a little further.
    }
    boolean cpu = signal.kind() == Signal.Kind.CPU_TIME;
    double least =
        cpu
            ? Priors.LEAST_CPU_STEP_RATIO
            : atDeploy ? Priors.LEAST_STEP_RATIO_AT_DEPLOY : Priors.LEAST_STEP_RATIO;
    // With no like load to compare with, a cache or idle cost may be behind a modest difference.
    // So may the gauges, in a whole time from which waits were taken.
    boolean rough =
        (alike.isEmpty() && !atDeploy && !continues)
            || (signal.kind() == Signal.Kind.WHOLE_TIME
                && settled.stream().anyMatch(LoadPoint::full));
    least = rough ? LARGE_RATIO : least;
    // A time that has been wandering must leave the range that it wanders in.
    if (!(step >= Math.max(Math.log(least), APART_SIGMAS * likelihood.wander(alike)))
        || (cpu && alike.isEmpty())) {
      return null;
    }
    // No hidden station is fitted to a whole time, so a stretch of it that has passed is best
    // dropped.
    boolean mayQueue =
        signal.kind() == Signal.Kind.OWN_TIME
            || (signal.kind() == Signal.Kind.WHOLE_TIME && ongoing);
    boolean withLoad = mayQueue && !atDeploy && !continues && cameWithLoad(stretch, to > from);
    double odds =
        continues
            ? Priors.SLOWDOWN_CONTINUES_ODDS
            : atDeploy ? Priors.STEP_AT_DEPLOY : Priors.STEPS_PER_SECOND * inside.get(0).seconds();
    boolean blip = inside.size() == 1 && !withLoad && step >= Math.log(LARGE_RATIO);
    double prior =
        Likelihood.ofProbability(
            odds * (ongoing ? 1 : Priors.SHIFT_ENDS / inside.size()) + (blip ? Priors.BLIP : 0));
    double own = likelihood.ofShifted(inside);
    if (!atDeploy
        && !continues
        && likelihood.ofSteady(all) - likelihood.ofSteady(rest) - own < prior) {
      return null; // It is no better even than a constant time, so the slow search is spared.
    }
    LoadResponse without = response(rest, mayQueue);

    double wholeCost = wholeCosts.computeIfAbsent(mayQueue, queues -> response(all, queues).cost());
    double doubt = withLoad ? Priors.DOUBT_OF_STEP_WITH_LOAD : 1;
    double seconds = inside.stream().mapToDouble(LoadPoint::seconds).sum();
    double needed =
        to > LARGE_RATIO * from && !atDeploy ? LARGE_LASTS_SECONDS : ServiceFit.LEAST_SECONDS;
    double saving = (wholeCost - without.cost() - own) / doubt - prior;
    double probability = Likelihood.probability(saving);
    if (ongoing
        && to > from
        && !atDeploy
        && !continues
        && filledAtPeak(stretch)
        && without.hiddenProbability() < 0.5) {
      probability =
          justRose(stretch)
              ? Priors.EITHER_AT_PEAK
              : Math.max(
                  Priors.EITHER_AT_PEAK,
                  Math.min(withLoad ? 1 - Priors.EITHER_AT_PEAK : 1, probability));
    }
    double sliver = Priors.WANDER_RATIO * from;
    return new LevelShift(
        signal.station(),
        signal.kind(),
        endBefore(inside.get(0)),
        ongoing ? Long.MAX_VALUE : inside.get(inside.size() - 1).endMillis(),
        endBefore(settled.get(0)),
        Math.max(sliver, from - signal.padding()),
        Math.max(sliver, to - signal.padding()),
        continues || (inside.size() > 1 && seconds >= ServiceInterval.NEARLY * needed),
        saving,
        probability);
  }

  private LoadResponse response(List<LoadPoint> points, boolean mayQueue) {
    return mayQueue
        ? LoadResponse.of(
            signal.station().name(),
            points,
            likelihood,
            Double.POSITIVE_INFINITY,
            Double.POSITIVE_INFINITY)
        : new LoadResponse(likelihood.ofSteady(points), 0, null, Double.NaN);
  }

  /**
   * Whether it began at a load above most of the others if it is slower, or below them if faster.
   */
  private boolean cameWithLoad(Stretch stretch, boolean slower) {
    List<LoadPoint> inside = recent.subList(stretch.from, stretch.to);
    LoadPoint onset = onset(stretch);
    double mean = LoadPoint.mean(inside, LoadPoint::perSecond);
    double load =
        slower ? Math.max(mean, onset.perSecond() / (1 + 1 / Math.sqrt(onset.count()))) : mean;
    double margin = 1 + APART_SIGMAS / Math.sqrt(onset.count());
    return likelihood.level(
            outside(stretch),
            point ->
                (slower ? point.perSecond() * margin < load : point.perSecond() > load * margin)
                    ? 1
                    : 0)
        > 0.5;
  }

  /** Whether the same pool went from having room to being full, at about the highest load seen. */
  private boolean filledAtPeak(Stretch stretch) {
    List<LoadPoint> rest = outside(stretch);
    LoadPoint last = recent.get(stretch.to - 1);
    double highest = rest.stream().mapToDouble(LoadPoint::perSecond).max().orElseThrow();
    return last.full()
        && !rest.get(rest.size() - 1).full()
        && LIKE_RATIO * onset(stretch).perSecond() > highest;
  }

  /** Whether load had reached that height only within the minute before. */
  private boolean justRose(Stretch stretch) {
    LoadPoint onset = onset(stretch);
    List<LoadPoint> earlier =
        outside(stretch).stream()
            .filter(
                point ->
                    !recent.contains(point)
                        || point.endMillis() < onset.endMillis() - 1000 * ServiceFit.LEAST_SECONDS)
            .toList();
    double least = onset.perSecond() / (LIKE_RATIO + APART_SIGMAS / Math.sqrt(onset.count()));
    return !earlier.isEmpty() && earlier.stream().allMatch(point -> point.perSecond() < least);
  }

  /** A full pool caps throughput, so the load that brought a shift on shows only as it begins. */
  private LoadPoint onset(Stretch stretch) {
    return Collections.max(
        recent.subList(Math.max(0, stretch.from - 1), stretch.from + 1),
        Comparator.comparingDouble(LoadPoint::perSecond));
  }

  /** The stretch for which two levels, inside and outside, fit best; widened over its slopes. */
  private Stretch clearest(boolean toTheEnd) {
    double mean = likelihood.level(all, this::logValue);
    double total = all.stream().mapToDouble(point -> 1 / likelihood.relativeVariance(point)).sum();
    double[] weights =
        recent.stream().mapToDouble(point -> 1 / likelihood.relativeVariance(point)).toArray();
    double[] residuals = recent.stream().mapToDouble(point -> logValue(point) - mean).toArray();
    Stretch best = new Stretch(-1, 0);
    double bestScore = 0;
    for (int to = toTheEnd ? recent.size() : 1; to <= recent.size(); to++) {
      double weight = 0;
      double excess = 0;
      for (int from = to - 1; from >= 0 && to - from < all.size(); from--) {
        weight += weights[from];
        excess += weights[from] * residuals[from];
        // Trouble passes; a stretch that was faster and has ended is the normal between two such.
        double score =
            toTheEnd || excess > 0 || to - from == 1
                ? excess * excess / (weight * (total - weight))
                : 0;
        if (score > bestScore) {
          bestScore = score;
          best = new Stretch(from, to);
        }
      }
    }
    return best.from < 0 ? best : widened(best);
  }

  private Stretch widened(Stretch stretch) {
    List<LoadPoint> rest = outside(stretch);
    double level = likelihood.level(rest, LoadPoint::value);
    double side = Math.signum(LoadPoint.mean(recent.subList(stretch.from, stretch.to)) - level);
    if (rest.size() > 2
        && stretch.from > 0
        && side * sigmas(recent.get(stretch.from - 1), level) > APART_SIGMAS) {
      return widened(new Stretch(stretch.from - 1, stretch.to));
    }
    if (rest.size() > 2
        && stretch.to < recent.size()
        && side * sigmas(recent.get(stretch.to), level) > APART_SIGMAS) {
      return widened(new Stretch(stretch.from, stretch.to + 1));
    }
    return stretch;
  }

  /** The newest points that stand at one level. Its first is never one, if it has others. */
  private List<LoadPoint> settled(List<LoadPoint> inside) {
    int end = inside.size();
    int from = Math.min(end - 1, Math.max(1, end - 2));
    while (from > 1) {
      double level = LoadPoint.mean(inside.subList(from, end));
      LoadPoint earlier = inside.get(from - 1);
      if (Math.abs(sigmas(earlier, level)) > APART_SIGMAS
          && Math.abs(Math.log(earlier.value() / level)) > Math.log(LIKE_RATIO)) {
        break;
      }
      from--;
    }
    return inside.subList(from, end);
  }

  private double sigmas(LoadPoint point, double level) {
    return (point.value() / level - 1) / Math.sqrt(likelihood.relativeVariance(point));
  }

  /** Half a value is added, since a gauge can read zero. */
  private double logValue(LoadPoint point) {
    return Math.log(Math.max(0, point.value()) + typical / (2 * Math.max(1, point.count())));
  }

  private List<LoadPoint> outside(Stretch stretch) {
    List<LoadPoint> points = new ArrayList<>(signal.history());
    points.addAll(recent.subList(0, stretch.from));
    points.addAll(recent.subList(stretch.to, recent.size()));
    return points;
  }

  /** Scrapes jitter, so this is the previous point's end wherever that is about a scrape before. */
  private long endBefore(LoadPoint point) {
    long start = point.endMillis() - (long) (1000 * point.seconds());
    int index = recent.indexOf(point);
    return index > 0 ? Math.max(start, recent.get(index - 1).endMillis()) : start;
  }
}
