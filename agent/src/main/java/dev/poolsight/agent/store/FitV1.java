package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;
import static dev.poolsight.agent.store.StoredJson.ifPresent;

import dev.poolsight.agent.store.ModelV1.Pipeline;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.estimate.Slowdown;
import dev.poolsight.analyzer.internal.estimate.UnreportedSize;
import dev.poolsight.analyzer.internal.estimate.WarmUp;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fit of a service, in a result. An unknown number is NaN. */
record FitV1(
    int replicas,
    long observedAtMillis,
    boolean lifetime,
    boolean ratesKnown,
    double scrapeSeconds,
    List<Tree> trees,
    @Nullable Pipeline pipeline,
    long sinceMillis,
    @Nullable Change change,
    Downtime outages,
    double cpuUtilisation,
    double throttledRatio,
    @Nullable HealthV1 health,
    @Nullable TraceV1 trace,
    @Nullable Step slowdown,
    @Nullable Warming warmUp,
    @Nullable List<Unsized> unreportedSizes) {
  static FitV1 of(ServiceFit v) {
    return new FitV1(
        v.replicas(),
        v.observedAtMillis(),
        v.lifetime(),
        v.ratesKnown(),
        v.scrapeSeconds(),
        each(v.trees(), Tree::of),
        ifPresent(v.pipeline(), Pipeline::of),
        v.sinceMillis(),
        ifPresent(v.change(), Change::of),
        Downtime.of(v.outages()),
        v.cpuUtilisation(),
        v.throttledRatio(),
        HealthV1.of(v.health()),
        ifPresent(v.trace(), TraceV1::of),
        ifPresent(v.slowdown(), Step::of),
        ifPresent(v.warmUp(), Warming::of),
        v.unreportedSizes().isEmpty() ? null : each(v.unreportedSizes(), Unsized::of));
  }

  ServiceFit read() {
    return new ServiceFit(
        replicas,
        observedAtMillis,
        lifetime,
        ratesKnown,
        scrapeSeconds,
        each(trees, tree -> tree.read(tree.equals(trees.get(0)) ? pipeline : null)),
        sinceMillis,
        ifPresent(change, Change::read),
        ifPresent(slowdown, Step::read),
        ifPresent(warmUp, Warming::read),
        unreportedSizes == null ? List.of() : each(unreportedSizes, Unsized::read),
        outages.read(),
        cpuUtilisation,
        throttledRatio,
        health == null ? ServiceHealth.NONE : health.read(),
        ifPresent(trace, TraceV1::read));
  }

  record Tree(
      List<PoolV1> pools,
      Arrivals demand,
      double peakPerSecond,
      @Nullable ModelV1 model,
      Range support,
      double seconds,
      double completions,
      double latencySeconds,
      List<float[]> seen,
      @Nullable List<Weighed> explanations,
      @Nullable MixV1 mix) {
    static Tree of(ServiceFit.Tree v) {
      return new Tree(
          each(v.pools(), PoolV1::of),
          Arrivals.of(v.demand()),
          v.peakPerSecond(),
          ifPresent(v.model(), ModelV1::of),
          Range.of(v.support()),
          v.seconds(),
          v.completions(),
          v.latencySeconds(),
          v.seen(),
          Weighed.of(v.explanations()),
          ifPresent(v.mix(), MixV1::of));
    }

    ServiceFit.Tree read(@Nullable Pipeline stages) {
      Network own = ifPresent(model, ModelV1::read);
      Network best = stages == null ? own : stages.read();
      return new ServiceFit.Tree(
          each(pools, PoolV1::read),
          demand.read(),
          peakPerSecond,
          own,
          best == null
              ? List.of()
              : explanations == null
                  ? List.of(Explanation.certain(best))
                  : each(explanations, one -> one.read(best)),
          support.read(),
          seconds,
          completions,
          latencySeconds,
          seen,
          ifPresent(mix, MixV1::read));
    }
  }

  /** An explanation. The first has no model of its own, since that is the tree's. */
  record Weighed(boolean slowdown, double probability, @Nullable ModelV1 model) {
    /** Null for one explanation that its network tells. */
    static @Nullable List<Weighed> of(List<Explanation> all) {
      if (all.size() < 2
          && all.stream().noneMatch(one -> one.kind() == Explanation.Kind.SLOWDOWN)) {
        return null;
      }
      return each(
          all,
          one ->
              new Weighed(
                  one.kind() == Explanation.Kind.SLOWDOWN,
                  one.probability(),
                  one.equals(all.get(0)) ? null : ModelV1.of(one.network())));
    }

    Explanation read(Network first) {
      Network network = model == null ? first : model.read();
      return new Explanation(
          slowdown ? Explanation.Kind.SLOWDOWN : Explanation.certain(network).kind(),
          probability,
          network);
    }
  }

  /** A slowdown. With no pool, it is in processor time. */
  record Step(
      long sinceMillis,
      @Nullable String pool,
      double fromSeconds,
      double toSeconds,
      double latencyRatio) {
    static Step of(Slowdown v) {
      String pool = v.station().equals(Station.Id.CPU) ? null : v.station().name();
      return new Step(v.sinceMillis(), pool, v.fromSeconds(), v.toSeconds(), v.latencyRatio());
    }

    Slowdown read() {
      return new Slowdown(
          sinceMillis,
          pool == null ? Station.Id.CPU : Station.Id.pool(pool),
          fromSeconds,
          toSeconds,
          latencyRatio);
    }
  }

  record Warming(
      int replicas,
      double uptimeSeconds,
      double compilationRatio,
      boolean fittedCold,
      double costRatio) {
    static Warming of(WarmUp v) {
      return new Warming(
          v.replicas(), v.uptimeSeconds(), v.compilationRatio(), v.fittedCold(), v.costRatio());
    }

    WarmUp read() {
      return new WarmUp(replicas, uptimeSeconds, compilationRatio, fittedCold, costRatio);
    }
  }

  record Unsized(String pool, int leastSlots, boolean inferred) {
    static Unsized of(UnreportedSize v) {
      return new Unsized(v.pool(), v.leastSlots(), v.inferred());
    }

    UnreportedSize read() {
      return new UnreportedSize(pool, leastSlots, inferred);
    }
  }

  record Arrivals(
      double throughputPerSecond,
      double failuresPerSecond,
      double perSecond,
      boolean lowerBound,
      double relativeError,
      double surgePerSecond,
      double sustainedPerSecond,
      double risePerSecondSquared,
      double trendPerSecond,
      @Nullable Double workRatio) {
    static Arrivals of(ArrivalRate v) {
      return new Arrivals(
          v.throughputPerSecond(),
          v.failuresPerSecond(),
          v.perSecond(),
          v.lowerBound(),
          v.relativeError(),
          v.surgePerSecond(),
          v.sustainedPerSecond(),
          v.risePerSecondSquared(),
          v.trendPerSecond(),
          v.workRatio() == 1 ? null : v.workRatio());
    }

    ArrivalRate read() {
      return new ArrivalRate(
          throughputPerSecond,
          failuresPerSecond,
          perSecond,
          lowerBound,
          relativeError,
          surgePerSecond,
          sustainedPerSecond,
          risePerSecondSquared,
          trendPerSecond,
          workRatio == null ? 1 : workRatio);
    }
  }

  record Range(
      double highestPerSecond,
      double lowestPerSecond,
      double suspectedPerSecond,
      boolean topUnseen,
      double waitError,
      double latencyError) {
    static Range of(ObservedRange v) {
      return new Range(
          v.highestPerSecond(),
          v.lowestPerSecond(),
          v.suspectedPerSecond(),
          v.topUnseen(),
          v.waitError(),
          v.latencyError());
    }

    ObservedRange read() {
      return new ObservedRange(
          highestPerSecond,
          lowestPerSecond,
          suspectedPerSecond,
          topUnseen,
          waitError,
          latencyError);
    }
  }

  record Change(
      long atMillis,
      boolean deploy,
      @Nullable String pool,
      double timeRatio,
      double capacityRatio) {
    static Change of(LoadHistory.Change v) {
      return new Change(v.atMillis(), v.deploy(), v.pool(), v.timeRatio(), v.capacityRatio());
    }

    LoadHistory.Change read() {
      return new LoadHistory.Change(atMillis, deploy, pool, timeRatio, capacityRatio);
    }
  }

  record Downtime(
      double upSeconds, double pauses, double pauseSeconds, double restarts, double downSeconds) {
    static Downtime of(Outages v) {
      return new Downtime(
          v.upSeconds(), v.pauses(), v.pauseSeconds(), v.restarts(), v.downSeconds());
    }

    Outages read() {
      return new Outages(upSeconds, pauses, pauseSeconds, restarts, downSeconds);
    }
  }
}
