package dev.poolsight.agent.assess;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A question about a service as it might be. Values out of bounds are a {@link BadInputException}.
 *
 * @param sizes by a pool's name, or its kind when only one pool has it
 * @param mix shares of the requests by endpoint; the others share the rest as they do now
 * @param calleesChanged whether the question changes something that the service calls
 */
public record WhatIf(
    Map<String, Integer> sizes,
    @Nullable Integer replicas,
    @Nullable Double loadPerSecond,
    Map<String, Double> mix,
    boolean calleesChanged) {
  public static final WhatIf AS_IT_IS = new WhatIf(Map.of(), null, null);

  /** Far beyond any service, and still small enough for the solvers' arithmetic. */
  private static final double MAX_LOAD_PER_SECOND = 1e12;

  /** A question about the present mix. */
  public WhatIf(
      Map<String, Integer> sizes, @Nullable Integer replicas, @Nullable Double loadPerSecond) {
    this(sizes, replicas, loadPerSecond, Map.of());
  }

  /** A question about the service alone. */
  public WhatIf(
      Map<String, Integer> sizes,
      @Nullable Integer replicas,
      @Nullable Double loadPerSecond,
      Map<String, Double> mix) {
    this(sizes, replicas, loadPerSecond, mix, false);
  }

  public WhatIf {
    mix = Collections.unmodifiableMap(new LinkedHashMap<>(mix));
    sizes = Map.copyOf(sizes);
    sizes.forEach((pool, size) -> requireCount("The size of " + pool, size));
    if (replicas != null) {
      requireCount("Replicas", replicas);
    }
    if (loadPerSecond != null && !(loadPerSecond > 0 && loadPerSecond <= MAX_LOAD_PER_SECOND)) {
      throw new BadInputException(
          "The load must be above 0 and at most 1e12 requests a second, not "
              + loadPerSecond
              + ".");
    }
  }

  public WhatIf withLoad(@Nullable Double perSecond) {
    return new WhatIf(sizes, replicas, perSecond, mix, calleesChanged);
  }

  public WhatIf withCalleesChanged() {
    return new WhatIf(sizes, replicas, loadPerSecond, mix, true);
  }

  /** Both questions as one. Where they differ, the other's sizes, replicas and load count. */
  public WhatIf and(WhatIf other) {
    Map<String, Integer> both = new HashMap<>(sizes);
    both.putAll(other.sizes);
    return new WhatIf(
        both,
        other.replicas == null ? replicas : other.replicas,
        other.loadPerSecond == null ? loadPerSecond : other.loadPerSecond,
        other.mix.isEmpty() ? mix : other.mix,
        calleesChanged || other.calleesChanged);
  }

  private static void requireCount(String what, int count) {
    if (count < 1 || count > NestedPools.MAX_SIZE) {
      throw new BadInputException(
          what + " must be from 1 to " + NestedPools.MAX_SIZE + ", not " + count + ".");
    }
  }
}
