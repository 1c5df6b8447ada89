package dev.poolsight.agent.config;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the metrics of one service cannot tell. */
public record ServiceConfig(
    @Setting(value = "The service, as Poolsight reports it.", required = true) String name,
    @Setting("Executors in tandem on the same cores, in order.") List<String> pipeline,
    @Setting("Facts and constraints for its pools.") List<PoolConfig> pools,
    @Setting(
            value = "Cores of one replica, where the metrics lack the quota.",
            min = 0.001,
            max = 4096)
        @Nullable Double cores,
    @Setting(
            value = "The replicas take work from one queue, so a slow one takes less.",
            byDefault = "false")
        boolean sharedQueue,
    @Setting(
            value = "With unit costs: find the cheapest speed-ups that reach this throughput.",
            min = 1e-9)
        @Nullable Double targetThroughputPerSecond,
    @Setting(value = "Cost of making the processor work of a request twice as fast.", min = 1e-9)
        @Nullable Double cpuUnitCost,
    @Setting(value = "Cost of making a downstream limit twice as fast.", min = 1e-9)
        @Nullable Double downstreamUnitCost,
    @Setting(value = "Overrides `advice.target_utilisation`.", min = 0.05, max = 0.99)
        @Nullable Double targetUtilisation,
    @Setting(value = "Overrides `advice.wait_target_seconds`.", min = 1e-6)
        @Nullable Double waitTargetSeconds) {

  /** A service that the config does not mention. */
  public static ServiceConfig unlisted(String name) {
    return new ServiceConfig(name, List.of(), List.of(), null, false, null, null, null, null, null);
  }
}
