package dev.poolsight.agent.stream;

import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.fleet.LiveGraph;
import dev.poolsight.agent.graph.FleetGraph;
import org.jspecify.annotations.Nullable;

/** Gives one service its callees' figures, and tells when its result has fallen behind them. */
final class CalleeWatch {
  /** Small changes wait this many scrapes for the assessment that new data bring anyway. */
  private static final double PATIENT_SCRAPES = 1.5;

  private final String service;
  private final LiveGraph graph;

  /** What the last assessment used; null if the service has neither calls nor connections. */
  private @Nullable Dependencies used;

  private boolean calls;
  private long patientUntilMillis;

  CalleeWatch(String service, LiveGraph graph) {
    this.service = service;
    this.graph = graph;
  }

  WhatIfInputs link(WhatIfInputs inputs, long nowMillis) {
    calls = FleetGraph.mayDepend(inputs);
    if (!calls && !FleetGraph.mayBorrow(inputs)) {
      used = null;
      return inputs;
    }
    used = newest(nowMillis);
    patientUntilMillis = nowMillis + (long) (1000 * PATIENT_SCRAPES * inputs.fit().scrapeSeconds());
    return inputs.with(used);
  }

  /** A fleet with neither calls nor databases never has its graph built. */
  private Dependencies newest(long nowMillis) {
    return calls || graph.hasDatabases()
        ? graph.dependencies(service, nowMillis)
        : Dependencies.NONE;
  }

  boolean isBehind(long nowMillis) {
    if (used == null) {
      return false;
    }
    Dependencies newest = newest(nowMillis);
    return !newest.equals(used) && (nowMillis >= patientUntilMillis || !newest.resembles(used));
  }
}
