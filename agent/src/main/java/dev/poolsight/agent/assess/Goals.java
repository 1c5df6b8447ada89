package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.analyzer.internal.sizing.Goal;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntBiFunction;

/** What a service's config asks of its sizes. */
public final class Goals {
  private Goals() {}

  /** For growth alone, which need not mind how many slots are in use. */
  public static Goal of(WhatIfInputs inputs, double demandPerSecond) {
    return of(inputs, PoolNames.lookup(inputs.fit()), demandPerSecond, (pool, max) -> 0);
  }

  /** With the slots of each pool that no cut may take away, given its name and its maximum. */
  static Goal of(
      WhatIfInputs inputs,
      PoolLookup lookup,
      double demandPerSecond,
      ToIntBiFunction<String, Integer> seenBusy) {
    ServiceConfig config = inputs.config();
    Map<String, Goal.Bounds> bounds = new HashMap<>();
    for (String pool : lookup.kindsByName().keySet()) {
      PoolConfig entry = lookup.config(config, pool);
      int max = Objects.requireNonNullElse(entry.maxSize(), NestedPools.MAX_SIZE);
      int busy = seenBusy.applyAsInt(pool, max);
      bounds.put(pool, new Goal.Bounds(entry.minSize(), max, entry.heldAtOnce(), busy));
    }
    return new Goal(
        demandPerSecond,
        Objects.requireNonNullElse(config.targetUtilisation(), inputs.advice().targetUtilisation()),
        config.waitTargetSeconds() != null
            ? config.waitTargetSeconds()
            : inputs.advice().waitTargetSeconds(),
        bounds);
  }
}
