package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.model.NestedModel;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.model.Waits;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.nested.LayerResult;
import dev.poolsight.analyzer.nested.NestedResult;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import dev.poolsight.analyzer.queue.QueueResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The pools' entries in a report. */
final class PoolReports {
  /** Findings under which no size should change without a person looking first. */
  private static final Set<String> UNSAFE =
      Set.of(
          FaultFindings.STALLED,
          FaultFindings.CANNOT_CREATE,
          FaultFindings.LEAK,
          FaultFindings.FAILING_FAST,
          TrustFindings.LIFETIME,
          TrustFindings.LONG_AVERAGES);

  private static final double TOO_ROUGH = 0.2;

  private final Scenario scenario;
  private final Outlook outlook;
  private final List<Finding> findings;
  private final @Nullable NestedResult scores;

  private PoolReports(Scenario scenario, Outlook outlook, List<Finding> findings) {
    this.scenario = scenario;
    this.outlook = outlook;
    this.findings = findings;
    scores = outlook.model() == null ? null : NestedModel.scores(outlook.model());
  }

  static List<PoolReport> of(Scenario scenario, List<Finding> findings) {
    List<PoolReport> reports = new ArrayList<>();
    for (Outlook outlook : scenario.outlooks()) {
      PoolReports tree = new PoolReports(scenario, outlook, findings);
      outlook.tree().pools().forEach(pool -> reports.add(tree.report(pool)));
    }
    return reports;
  }

  /** The pool with its bounded queue at the outlook's load; null if it has no such queue. */
  static @Nullable MultiServerQueue boundedQueue(Outlook outlook, ServiceFit.Pool pool) {
    Network model = outlook.model();
    Station layer = model == null ? null : model.findPool(pool.info().name());
    double places = pool.pressure().queueCapacity();
    if (model == null || layer == null || !layer.bounded() || !(places <= 100_000)) {
      return null;
    }
    MultiServerQueue queue =
        new Waits(model, outlook.loadPerSecond()).queue(layer).withBuffer((int) places);
    if (!outlook.asItIs() || pool.rejectionsPerSecond() >= 0) {
      return queue;
    }
    // Executors count no rejections, so the load that we see is what was left after them.
    double carried = queue.arrivalsPerSecond();
    for (int i = 0; i < 20 && queue.solve().throughputPerSecond() < 0.999 * carried; i++) {
      queue =
          MultiServerQueue.of(
                  carried / (1 - Math.min(0.5, queue.solve().dropProbability())),
                  queue.servers(),
                  queue.serviceTimeSeconds())
              .withBuffer((int) places);
    }
    return queue;
  }

  private PoolReport report(ServiceFit.Pool pool) {
    String name = pool.info().name();
    Network model = outlook.model();
    Station layer = model == null ? null : model.findPool(name);
    double size = scenario.size(pool);
    Sizes.Size advised = scenario.advised(outlook, pool);
    LayerResult score =
        scores == null || layer == null || !layer.bounded() ? null : scores.layer(name);
    int stage = scenario.stage(name);
    TandemModel.Step step =
        stage < 0 ? null : Objects.requireNonNull(scenario.pipeline()).steps().get(stage);
    double seconds =
        step != null
            ? step.cpuSeconds() + step.otherSeconds()
            : layer != null ? layer.ownSeconds() : Double.NaN;
    double eff = step != null ? size / seconds : score != null ? score.effScore() : Double.NaN;
    Boolean stable = stable(pool);
    boolean rates = scenario.fit().ratesKnown();
    boolean timed = rates || (pool.holdSeconds() > 0 && pool.info().holdTruncated());
    return new PoolReport(
        name,
        pool.info().kind(),
        pool.parent(),
        Double.isFinite(size) ? (int) size : null,
        layer == null ? null : Words.known(layer.visits()),
        Words.known(seconds),
        stable,
        Words.known(eff * scenario.replicas()),
        Words.known(outlook.elasticities().getOrDefault(Station.Id.pool(name), Double.NaN)),
        advised == null ? null : advised.needed(),
        new PoolReport.Observed(
            rates ? Words.known(pool.perSecond()) : null,
            Words.known(pool.pressure().utilisation()),
            Words.known(pool.pressure().waiting()),
            timed ? Words.known(pool.holdSeconds()) : null,
            timed ? Words.known(pool.waitSeconds()) : null,
            layer == null || !Objects.requireNonNull(model).innerPools(layer).isEmpty()
                ? null
                : Words.known(layer.variability())),
        model == null || layer == null
            ? null
            : predicted(pool, model, layer, score, !Boolean.FALSE.equals(stable)),
        advised == null ? null : advice(pool, advised));
  }

  /** The model's word, unless the gauges contradict it; theirs alone when there is no model. */
  private @Nullable Boolean stable(ServiceFit.Pool pool) {
    int stage = scenario.stage(pool.info().name());
    if (outlook.overwhelmed(pool)) {
      return false;
    }
    if (stage >= 0) {
      Outlook first = scenario.outlooks().get(0);
      return !first.overloaded()
          || Objects.requireNonNull(scenario.pipeline()).stable(stage, first.loadPerSecond());
    }
    if (outlook.capacity() != null) {
      return !(outlook.overloaded() && outlook.holdsLimit(pool.info().name()));
    }
    boolean seen =
        outlook.asItIs()
            && outlook.tree().seconds() >= ServiceFit.LEAST_SECONDS
            && (pool.pressure().utilisation() < 0.9 || pool.pressure().waiting() == 0);
    return seen ? Boolean.TRUE : null;
  }

  private PoolReport.Predicted predicted(
      ServiceFit.Pool pool,
      Network model,
      Station layer,
      @Nullable LayerResult score,
      boolean stable) {
    int stage = scenario.stage(layer.name());
    double capacity =
        stage >= 0
            ? model.capacityPerSecond()
            : Objects.requireNonNull(outlook.capacity()).estimate();
    Waits waits = new Waits(model, Math.min(outlook.loadPerSecond(), capacity));

    MultiServerQueue bounded = boundedQueue(outlook, pool);
    MultiServerQueue queue =
        bounded != null ? bounded : layer.bounded() && stable ? waits.queue(layer) : null;
    QueueResult solved = queue == null ? null : queue.solve();
    double exponentialWait = solved == null ? Double.NaN : solved.meanWaitSeconds();
    double wait =
        bounded != null
            ? exponentialWait
            : stable ? waits.waitSeconds(layer, capacity) : Double.NaN;
    double unstableAbove =
        stage >= 0
            ? Objects.requireNonNull(scenario.pipeline()).unstableAbovePerSecond(stage)
            : outlook.holdsLimit(layer.name()) ? capacity : Double.NaN;
    return new PoolReport.Predicted(
        stable || !layer.bounded() ? Words.rounded(Math.min(1, waits.utilisation(layer))) : 1,
        Words.known(model.visitsPerRequest(layer) * layer.ownSeconds()),
        Words.known(wait),
        queue == null || !Double.isFinite(exponentialWait)
            ? null
            : Words.known(
                exponentialWait > 1e-12
                    ? queue.waitPercentileSeconds(0.99) * wait / exponentialWait
                    : 0),
        bounded == null || solved == null ? null : Words.known(solved.dropProbability()),
        Words.known(unstableAbove),
        queue == null || bounded != null || pool.info().role() != PoolInfo.Role.BORROWED
            ? null
            : savedBySharing(queue),
        score == null ? null : Words.known(score.normalUtilisation()),
        score == null ? null : Words.known(score.effectiveUtilisation()));
  }

  /** One queue for all replicas needs fewer slots than one each, for the same wait target. */
  private @Nullable Integer savedBySharing(MultiServerQueue each) {
    int replicas = scenario.replicas();
    double waitSeconds =
        Math.max(each.solve().meanWaitSeconds(), Math.max(1e-9, 0.01 * each.serviceTimeSeconds()));
    if (replicas < 2
        || !Double.isFinite(waitSeconds)
        || (long) replicas * each.servers() > 200_000) {
      return null;
    }
    int separate = Math.min(each.servers(), each.smallestSizeForMeanWait(waitSeconds * (1 + 1e-9)));
    return replicas * separate
        - MultiServerQueue.of(each.arrivalsPerSecond() * replicas, 1, each.serviceTimeSeconds())
            .smallestSizeForMeanWait(waitSeconds);
  }

  private PoolReport.Advice advice(ServiceFit.Pool pool, Sizes.Size size) {
    double gain =
        Objects.requireNonNull(outlook.sizes()).capacityPerSecond()
                / Objects.requireNonNull(outlook.capacity()).estimate()
            - 1;
    String doubt = doubt(pool, size);
    return new PoolReport.Advice(
        size.low(),
        size.high(),
        size.needed(),
        size.floor(),
        Words.known(gain),
        size.reason().name().toLowerCase(Locale.ROOT),
        pool.info().sizeSetting() == null ? null : Words.setting(pool, size.needed()),
        doubt == null,
        doubt == null
            ? "Sized for " + Words.number(outlook.goal().demandPerSecond()) + " a second."
            : doubt);
  }

  /** Why a program should not apply this size unattended, or null if it may. */
  private @Nullable String doubt(ServiceFit.Pool pool, Sizes.Size size) {
    for (Finding finding : findings) {
      if (UNSAFE.contains(finding.code())) {
        return "See the finding " + finding.code() + " first.";
      }
    }
    if (size.floor() > size.needed()) {
      return "Its constraints conflict.";
    }
    if (outlook.tree().support().excessError() > TOO_ROUGH && size.needed() < scenario.size(pool)) {
      return "The model's recent predictions were too far off to shrink by.";
    }
    boolean shrinksTop =
        pool.parent() == null && size.needed() < scenario.size(pool) && scenario.pipeline() == null;
    if (shrinksTop
        && pool.info().role() == PoolInfo.Role.REQUEST
        && size.needed() < pool.pressure().busy()) {
      return "More than that are in use now; relieve what they wait for first.";
    }
    if (shrinksTop && scenario.fit().cpuUtilisation() > 0.8) {
      return "The cores are too busy to tell a thread's own time from its wait for them.";
    }
    Network model = outlook.model();
    Station layer = model == null ? null : model.findPool(pool.info().name());
    return layer != null && layer.slowError() > TOO_ROUGH
        ? "Its hold time is known only to within " + Words.percent(layer.slowError()) + "."
        : null;
  }
}
