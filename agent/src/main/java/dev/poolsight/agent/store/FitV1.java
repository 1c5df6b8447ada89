package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;
import static dev.poolsight.agent.store.StoredJson.ifPresent;

import dev.poolsight.agent.store.ModelV1.Pipeline;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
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
    @Nullable TraceV1 trace) {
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
        ifPresent(v.trace(), TraceV1::of));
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
      List<float[]> seen) {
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
          v.seen());
    }

    ServiceFit.Tree read(@Nullable Pipeline stages) {
      Network own = ifPresent(model, ModelV1::read);
      Network best = stages == null ? own : stages.read();
      return new ServiceFit.Tree(
          each(pools, PoolV1::read),
          demand.read(),
          peakPerSecond,
          own,
          best == null ? List.of() : List.of(Explanation.certain(best)),
          support.read(),
          seconds,
          completions,
          latencySeconds,
          seen);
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
      double trendPerSecond) {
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
          v.trendPerSecond());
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
          trendPerSecond);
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
