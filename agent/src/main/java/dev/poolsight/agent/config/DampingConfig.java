package dev.poolsight.agent.config;

/** How slowly the running agent changes its advice. */
public record DampingConfig(
    @Setting(
            value =
                "A pool shrinks after being too large for this long, to that time's largest need.",
            byDefault = "21600",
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
            value = "Where the fit is extrapolated, one step multiplies a size by at most this.",
            byDefault = "2",
            min = 1.1,
            max = 100)
        double maxGrowthFactor) {}
