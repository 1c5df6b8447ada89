package dev.poolsight.agent.report;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A load at one service, carried down its calls, with all other load as it is.
 *
 * @param verdict one sentence that answers the question
 * @param carried whether the load is carried with no change; absent if that cannot be told
 * @param limits what runs out, in order, up to the first thing that has room for the load
 * @param moreLimits how many of those were left off the end of that list
 * @param changes the fewest with which the load does not put the service at risk
 * @param changedSaturationPerSecond the service's saturation throughput with them
 * @param demandPerSecond what each called service would be asked for, by name
 * @param caveats what the answer could not allow for
 */
public record Plan(
    String service,
    double loadPerSecond,
    String verdict,
    @Nullable Boolean carried,
    List<Limit> limits,
    @Nullable Integer moreLimits,
    List<Change> changes,
    @Nullable Double changedSaturationPerSecond,
    Map<String, Double> demandPerSecond,
    List<String> caveats) {

  /**
   * Something that runs out, once those before it have been mended.
   *
   * @param atPerSecond the load on the service that was asked about
   */
  public record Limit(ServiceReport.LayerRef layer, double atPerSecond, String message) {}

  /**
   * A pool's size, a database's cores or {@code connections}, or the replicas of a layer of kind
   * {@code service}. What no metric shows goes from 1 to how many times as much it must complete.
   */
  public record Change(ServiceReport.LayerRef layer, double from, double to, String message) {}
}
