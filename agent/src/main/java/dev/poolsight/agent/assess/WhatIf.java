package dev.poolsight.agent.assess;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A question about a service as it might be.
 *
 * @param sizes by a pool's name, or its kind when only one pool has it
 */
public record WhatIf(
    Map<String, Integer> sizes, @Nullable Integer replicas, @Nullable Double loadPerSecond) {
  public static final WhatIf AS_IT_IS = new WhatIf(Map.of(), null, null);

  public WhatIf {
    sizes = Map.copyOf(sizes);
  }
}
