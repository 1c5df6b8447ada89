package dev.poolsight.demo.service;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A change to a running sample service.
 *
 * @param sizes pools to resize, keyed as in {@link ServiceSpec#sizes}
 * @param queryTimeFactor how many times their designed time queries take from now on; null leaves
 *     it as it is
 * @param calleePorts where the services that it calls listen, by name
 */
record Adjustment(
    Map<String, Integer> sizes,
    @Nullable Double queryTimeFactor,
    Map<String, Integer> calleePorts) {
  Adjustment {
    if (queryTimeFactor != null && !(queryTimeFactor > 0 && Double.isFinite(queryTimeFactor))) {
      throw new IllegalArgumentException(
          "The factor on query times must be finite and above 0, but is " + queryTimeFactor);
    }
  }
}
