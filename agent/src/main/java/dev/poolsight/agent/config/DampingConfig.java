package dev.poolsight.agent.config;

/** How slowly the running agent changes its advice. */
public record DampingConfig(
    @Setting(
            value = "Connections and replicas are cut once they have stood unused for this long.",
            byDefault = "86400",
            min = 0,
            max = 604_800)
        double shrinkDelaySeconds,
    @Setting(
            value = "Advice stands still for this long after a resize or a deploy.",
            byDefault = "180",
            min = 0,
            max = 86_400)
        double holdSeconds,
    @Setting(
            value = "The largest step up; its square once the service has been seen nearly full.",
            byDefault = "2",
            min = 1.1,
            max = 100)
        double maxGrowthFactor) {}
