package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;

import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.assess.IngestStatus;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.AdviceConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.report.Finding;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a result was made from, so that any agent can answer "what if". */
record BasisV1(
    FitV1 fit,
    Service config,
    Targets advice,
    List<Finding> gaps,
    @Nullable String blocker,
    @Nullable Ingest ingest,
    @Nullable DependenciesV1 dependencies) {
  static BasisV1 of(WhatIfInputs v) {
    return new BasisV1(
        FitV1.of(v.fit()),
        Service.of(v.config()),
        Targets.of(v.advice()),
        v.gaps(),
        v.blocker(),
        Ingest.of(v.ingest()),
        DependenciesV1.of(v.dependencies()));
  }

  WhatIfInputs read() {
    IngestStatus status =
        ingest == null
            ? IngestStatus.NORMAL
            : new IngestStatus(ingest.stateLimited, ingest.clockBehindSeconds);
    return new WhatIfInputs(
        fit.read(),
        config.read(),
        advice.read(),
        gaps,
        blocker,
        status,
        dependencies == null ? Dependencies.NONE : dependencies.read());
  }

  record Ingest(boolean stateLimited, long clockBehindSeconds) {
    static @Nullable Ingest of(IngestStatus v) {
      return v.equals(IngestStatus.NORMAL)
          ? null
          : new Ingest(v.stateLimited(), v.clockBehindSeconds());
    }
  }

  record Service(
      String name,
      List<String> pipeline,
      List<Pool> pools,
      @Nullable Double cores,
      boolean sharedQueue,
      @Nullable Double targetThroughputPerSecond,
      @Nullable Double cpuUnitCost,
      @Nullable Double downstreamUnitCost,
      @Nullable Double targetUtilisation,
      @Nullable Double waitTargetSeconds) {
    static Service of(ServiceConfig v) {
      return new Service(
          v.name(),
          v.pipeline(),
          each(v.pools(), Pool::of),
          v.cores(),
          v.sharedQueue(),
          v.targetThroughputPerSecond(),
          v.cpuUnitCost(),
          v.downstreamUnitCost(),
          v.targetUtilisation(),
          v.waitTargetSeconds());
    }

    ServiceConfig read() {
      return new ServiceConfig(
          name,
          pipeline,
          each(pools, Pool::read),
          cores,
          sharedQueue,
          targetThroughputPerSecond,
          cpuUnitCost,
          downstreamUnitCost,
          targetUtilisation,
          waitTargetSeconds);
    }
  }

  record Pool(
      String name,
      @Nullable String parent,
      @Nullable Integer size,
      int minSize,
      @Nullable Integer maxSize,
      int heldAtOnce,
      @Nullable Double callerTimeoutSeconds,
      @Nullable String database,
      @Nullable Double unitCost) {
    static Pool of(PoolConfig v) {
      return new Pool(
          v.name(),
          v.parent(),
          v.size(),
          v.minSize(),
          v.maxSize(),
          v.heldAtOnce(),
          v.callerTimeoutSeconds(),
          v.database(),
          v.unitCost());
    }

    PoolConfig read() {
      return new PoolConfig(
          name,
          parent,
          size,
          minSize,
          maxSize,
          heldAtOnce,
          callerTimeoutSeconds,
          database,
          unitCost);
    }
  }

  record Targets(
      double targetUtilisation,
      @Nullable Double waitTargetSeconds,
      double riskUtilisation,
      double warningSeconds) {
    static Targets of(AdviceConfig v) {
      return new Targets(
          v.targetUtilisation(), v.waitTargetSeconds(), v.riskUtilisation(), v.warningSeconds());
    }

    AdviceConfig read() {
      return new AdviceConfig(
          targetUtilisation, waitTargetSeconds, riskUtilisation, warningSeconds);
    }
  }
}
