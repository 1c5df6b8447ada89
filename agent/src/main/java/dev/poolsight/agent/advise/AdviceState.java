package dev.poolsight.agent.advise;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** What the adviser remembers of one service. Both maps are by pool name. */
public record AdviceState(Pace pace, Map<String, PoolMemory> pools, Map<String, Grant> grants) {
  public static final AdviceState EMPTY = new AdviceState(Pace.NEW, Map.of(), Map.of());

  public AdviceState {
    pools = Collections.unmodifiableMap(new TreeMap<>(pools));
    grants = Collections.unmodifiableMap(new TreeMap<>(grants));
  }
}
