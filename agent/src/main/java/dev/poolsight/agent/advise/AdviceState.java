package dev.poolsight.agent.advise;

import java.util.Map;

/** What the adviser remembers of one service. Both maps are by pool name. */
public record AdviceState(
    DampingTimers timers, Map<String, PoolMemory> pools, Map<String, Grant> grants) {
  public static final AdviceState EMPTY = new AdviceState(DampingTimers.NEW, Map.of(), Map.of());
}
