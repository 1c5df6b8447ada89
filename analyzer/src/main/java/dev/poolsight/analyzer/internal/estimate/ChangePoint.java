package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A lasting change in a service's times that load does not explain.
 *
 * @param afterMillis the end of the last slice before it
 * @param pool the layer that changed most, or null for processor time
 * @param ratio its new time for each request over its old
 */
record ChangePoint(long afterMillis, @Nullable String pool, double ratio) {
  /** Anything briefer may yet be a blip. */
  private static final double LASTING_SECONDS = 55;

  private static final double LEAST_STEP = Math.log(1.15);
  private static final double LEAST_CPU_STEP = Math.log(1.25);
  private static final double LEAST_STEP_AT_DEPLOY = Math.log(1.07);

  /** How steeply time may rise with load near a hidden limit, on a log-log scale. */
  private static final double STEEPEST = 8;

  /**
   * The clearest shift among the recent slices, if any.
   *
   * @param deployedMillis when every replica was last replaced, or {@link Long#MIN_VALUE}
   */
  static @Nullable ChangePoint find(
      TimeAttribution accounts,
      List<ServiceInterval> history,
      List<ServiceInterval> recent,
      long deployedMillis) {
    List<ChangePoint> found = new ArrayList<>();
    PoolTopology layout = accounts.layout();
    for (PoolInfo pool : layout.pools()) {
      // A change in a layer that takes a sliver of the time is not worth the history it would cost,
      // so a sliver is padded to half the hold before its steps are measured.
      ServiceInterval total = accounts.total();
      double padding =
          Math.max(
              0, accounts.holdSeconds(total, pool) / 2 - accounts.telltaleSeconds(total, pool));
      ToDoubleFunction<ServiceInterval> own =
          slice -> accounts.telltaleSeconds(slice, pool) + padding;
      test(
          pool.name(),
          accounts.points(history, pool, own),
          accounts.points(recent, pool, own),
          deployedMillis,
          padding,
          found);
      for (PoolInfo child : accounts.children(pool)) {
        ToDoubleFunction<ServiceInterval> visits = slice -> accounts.visits(slice, pool, child);
        if (accounts.backgroundSlots(child) == 0) {
          test(
              child.name(),
              accounts.points(history, pool, visits),
              accounts.points(recent, pool, visits),
              deployedMillis,
              0,
              found);
        }
      }
    }
    if (ServiceInterval.sum(ServiceInterval.last(recent, LASTING_SECONDS)).cpu().utilisation() > 0.3
        || accounts.total().cpu().utilisation() > 0.3) {
      ToDoubleFunction<ServiceInterval> cpu =
          slice -> Math.max(0, slice.cpu().busy() - 0.03) / accounts.workPerSecond(slice);
      test(
          null,
          accounts.points(history, layout.top(), cpu),
          accounts.points(recent, layout.top(), cpu),
          deployedMillis,
          0,
          found);
    }
    return found.stream()
        .max(Comparator.comparingDouble(shift -> Math.abs(Math.log(shift.ratio))))
        .orElse(null);
  }

  private static void test(
      @Nullable String pool,
      List<LoadPoint> history,
      List<LoadPoint> recent,
      long deployedMillis,
      double padding,
      List<ChangePoint> found) {
    int deployed =
        (int) recent.stream().filter(point -> point.endMillis() <= deployedMillis).count();
    for (int split : new int[] {bestSplit(recent), deployed}) {
      List<LoadPoint> after = recent.subList(split, recent.size());
      if (after.size() < 2
          || after.stream().mapToDouble(LoadPoint::seconds).sum() < LASTING_SECONDS) {
        continue;
      }
      List<LoadPoint> before = new ArrayList<>(history);
      before.addAll(recent.subList(0, split));
      if (before.isEmpty()) {
        continue;
      }
      long lastBefore = before.stream().mapToLong(LoadPoint::endMillis).max().orElseThrow();
      boolean atDeploy = split == deployed && lastBefore <= deployedMillis;
      double step =
          step(
              before,
              after,
              pool == null ? LEAST_CPU_STEP : atDeploy ? LEAST_STEP_AT_DEPLOY : LEAST_STEP,
              atDeploy,
              pool == null);
      if (step != 0) {
        double level = LoadPoint.mean(after);
        double sliver = 0.01 * level;
        found.add(
            new ChangePoint(
                lastBefore,
                pool,
                Math.max(sliver, level - padding)
                    / Math.max(sliver, level * Math.exp(-step) - padding)));
        return;
      }
    }
  }

  /** Where two constant levels fit best. */
  private static int bestSplit(List<LoadPoint> points) {
    double count = LoadPoint.count(points);
    double mean = LoadPoint.mean(points);
    double countBefore = 0;
    double excess = 0;
    double best = 0;
    int split = 0;
    for (int i = 0; i < points.size() - 1; i++) {
      countBefore += points.get(i).count();
      excess += points.get(i).count() * (points.get(i).value() - mean);
      double score = excess * excess / (countBefore * (count - countBefore));
      if (score > best) {
        best = score;
        split = i + 1;
      }
    }
    return split;
  }

  /**
   * The log of the step, or 0 if there is none. Congestion only ever adds time as load rises, so
   * slower at no more load, or faster at no less, cannot be congestion.
   */
  private static double step(
      List<LoadPoint> before,
      List<LoadPoint> after,
      double least,
      boolean atDeploy,
      boolean sameLoadOnly) {
    double load = LoadPoint.mean(after, LoadPoint::perSecond);
    double level = LoadPoint.mean(after);
    List<LoadPoint> reference =
        before.stream()
            .filter(point -> point.perSecond() > 0.85 * load && point.perSecond() < 1.2 * load)
            .toList();
    boolean slower = level > LoadPoint.mean(reference.isEmpty() ? before : reference);
    if (LoadPoint.count(reference) < 0.2 * Math.min(LoadPoint.count(after), LoadPoint.count(before))
        && !sameLoadOnly) {
      reference =
          before.stream()
              .filter(
                  point ->
                      atDeploy
                          || (slower
                              ? point.perSecond() > 0.85 * load
                              : point.perSecond() < 1.2 * load))
              .toList();
    }
    double step = Math.log(level / LoadPoint.mean(reference));
    if (reference.isEmpty() || !Double.isFinite(step) || Math.abs(step) < least) {
      return 0;
    }
    double loadStep = Math.log(load / LoadPoint.mean(reference, LoadPoint::perSecond));
    double byLoad = atDeploy ? 0 : STEEPEST * Math.max(0, Math.signum(step) * loadStep);
    double error = Math.hypot(LoadPoint.relativeError(reference), LoadPoint.relativeError(after));
    double halfway = level * Math.exp(-step / 2);
    double agreeing = LoadPoint.mean(after, point -> (point.value() - halfway) * step > 0 ? 1 : 0);
    // A queue beneath makes neighbouring slices alike, so their scatter understates its swings.
    double lowest =
        LoadPoint.mean(
            before.stream()
                .sorted(Comparator.comparingDouble(LoadPoint::perSecond))
                .limit(1 + before.size() / 4)
                .toList());
    byLoad += atDeploy ? 0 : Math.max(0, Math.log(LoadPoint.mean(reference) / lowest));
    if (Math.abs(step) < Math.max(least, (atDeploy ? 3 : 5) * error) + byLoad || agreeing < 0.8) {
      return 0;
    }
    boolean congestion =
        step > 0 ? congestion(before, after, step) : congestion(after, reference, -step);
    return congestion && !atDeploy ? 0 : step;
  }

  /**
   * Whether the slow side is a hidden limit at work. A full pool caps throughput, so there the load
   * that was offered is not the load that was measured.
   */
  private static boolean congestion(List<LoadPoint> fast, List<LoadPoint> slow, double step) {
    boolean moreLetIn =
        LoadPoint.mean(slow, LoadPoint::slots) > 1.15 * LoadPoint.mean(fast, LoadPoint::slots);
    if (LoadPoint.mean(slow, point -> point.full() ? 1 : 0) < 0.5
        || (LoadPoint.mean(fast, point -> point.full() ? 1 : 0) > 0.8 && !moreLetIn)) {
      return false;
    }
    double highest =
        fast.stream()
            .mapToDouble(LoadPoint::perSecond)
            .sorted()
            .skip(fast.size() * 4L / 5)
            .findFirst()
            .orElseThrow();
    return LoadPoint.mean(slow, LoadPoint::perSecond) > 0.9 * highest
        || step > Math.log(4)
        || HiddenLayerFit.riseScore(fast, LoadPoint.mean(fast), LoadPoint.noise(fast)) > 3;
  }
}
