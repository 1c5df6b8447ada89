package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Mix;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.WindowTrace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of a service: enough to report on it and to ask "what if".
 *
 * @param ratesKnown false for a lone scrape that does not say how long its process has run
 * @param scrapeSeconds how long the newest interval is
 * @param trees the first is the one whose throughput is the service's
 * @param sinceMillis the last deploy or shift, or else the start of the data
 * @param cpuUtilisation lately; NaN if unknown, as is throttledRatio
 */
public record ServiceFit(
    int replicas,
    long observedAtMillis,
    boolean lifetime,
    boolean ratesKnown,
    double scrapeSeconds,
    List<Tree> trees,
    long sinceMillis,
    LoadHistory.@Nullable Change change,
    @Nullable Slowdown slowdown,
    @Nullable WarmUp warmUp,
    List<UnreportedSize> unreportedSizes,
    Outages outages,
    double cpuUtilisation,
    double throttledRatio,
    ServiceHealth health,
    @Nullable WindowTrace trace) {

  /** Data are enough for a first estimate from this long, and this many completions. */
  public static final double LEAST_SECONDS = 55;

  public static final double LEAST_COMPLETIONS = 30;

  /** The service's network, if its pools are in tandem. */
  public @Nullable Network pipeline() {
    return trees.stream()
        .flatMap(tree -> tree.explanations.stream())
        .map(Explanation::network)
        .filter(network -> network.routing() == Network.Routing.TANDEM)
        .findFirst()
        .orElse(null);
  }

  /** The calls that it makes, from any of its trees. */
  public List<Pool> calls() {
    return trees.stream()
        .flatMap(tree -> tree.pools.stream())
        .filter(pool -> pool.info.isCall())
        .toList();
  }

  /** That of the main tree, if its requests are told apart. */
  public @Nullable Mix mix() {
    return trees.isEmpty() ? null : trees.get(0).mix;
  }

  /** The same service if the classes of {@link #mix} had these shares. */
  public ServiceFit under(List<Double> shares) {
    List<Tree> asked = new ArrayList<>(trees);
    asked.set(0, trees.get(0).under(shares));
    return new ServiceFit(
        replicas,
        observedAtMillis,
        lifetime,
        ratesKnown,
        scrapeSeconds,
        asked,
        sinceMillis,
        change,
        slowdown,
        warmUp,
        unreportedSizes,
        outages,
        cpuUtilisation,
        throttledRatio,
        health,
        trace);
  }

  /** Whether the data are averages over so long that they hide the peaks. */
  public boolean hidesPeaks() {
    return lifetime || scrapeSeconds > 900;
  }

  /**
   * One tree of pools.
   *
   * @param model absent while the data are too few, or lack the sizes or times
   * @param explanations those that still fit, the most probable first. Its network is the model,
   *     except in a pipeline's first stage, where it is that of the whole pipeline.
   * @param seconds with completions, how much data there is
   * @param latencySeconds lately, at the top; NaN if unknown
   * @param seen a few points of load and latency, for plotting
   * @param mix the classes of its requests, where those are told apart
   */
  public record Tree(
      List<Pool> pools,
      ArrivalRate demand,
      double peakPerSecond,
      @Nullable Network model,
      List<Explanation> explanations,
      ObservedRange support,
      double seconds,
      double completions,
      double latencySeconds,
      List<float[]> seen,
      @Nullable Mix mix) {

    /** With the classes of its requests, and the doubt that they bring. */
    Tree with(Mix classes) {
      return mapped(classes::widen, support, seen, classes);
    }

    /** The points that were seen are of another mix, and so are left out. */
    private Tree under(List<Double> shares) {
      Mix now = Objects.requireNonNull(mix);
      return mapped(
          network -> now.apply(network, shares),
          now.apply(support, shares),
          List.of(),
          now.withShares(shares));
    }

    private Tree mapped(
        UnaryOperator<Network> change, ObservedRange range, List<float[]> points, Mix classes) {
      return new Tree(
          pools,
          demand,
          peakPerSecond,
          model == null ? null : change.apply(model),
          explanations.stream()
              .map(
                  each ->
                      new Explanation(
                          each.kind(), each.probability(), change.apply(each.network())))
              .toList(),
          range,
          seconds,
          completions,
          latencySeconds,
          points,
          classes);
    }
  }

  /**
   * One pool as measured lately. What is unknown is NaN.
   *
   * @param perSecond completions over all replicas
   * @param backgroundSlots slots held by work that requests do not explain
   * @param asynchronous whether requests outlive their threads, so that their time is not its hold
   * @param link for an executor beside requests, and for a pool that its tasks borrow from
   */
  public record Pool(
      PoolInfo info,
      @Nullable String parent,
      PoolStatus pressure,
      double perSecond,
      double holdSeconds,
      double waitSeconds,
      double rejectionsPerSecond,
      double backgroundSlots,
      boolean asynchronous,
      @Nullable Link link) {
    Pool placed(PoolInfo as, @Nullable String beneath) {
      return new Pool(
          as,
          beneath,
          pressure,
          perSecond,
          holdSeconds,
          waitSeconds,
          rejectionsPerSecond,
          backgroundSlots,
          asynchronous,
          link);
    }

    /** Whether callers keep a slot of another pool while they are in this one. */
    public boolean heldBy(String holder) {
      return link == null ? holder.equals(parent) : link.heldRatio(holder) > 0;
    }
  }
}
