package dev.poolsight.agent.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who uses a service, and what each endpoint costs.
 *
 * @param summary who uses the limit, in a sentence or two
 * @param costsSeparated false where the mix has not varied enough to tell the endpoints' shares of
 *     the limit
 * @param endpoints the greatest user of the limit first
 */
public record MixReport(String summary, boolean costsSeparated, List<Endpoint> endpoints) {
  /**
   * One endpoint or listener, or the pooled rest. Its times are for one request, with no waiting.
   *
   * @param requestRatio its share of the requests
   * @param limitRatio its share of the time at the limit
   */
  public record Endpoint(
      String endpoint,
      double requestRatio,
      double limitRatio,
      @Nullable Double cpuSeconds,
      List<PoolCost> pools) {}

  /** What one request asks of one pool, over all its visits. */
  public record PoolCost(String pool, double visits, double holdSeconds) {}
}
