package dev.poolsight.agent.config;

import org.jspecify.annotations.Nullable;

/** What sizes and warnings aim for. */
public record AdviceConfig(
    @Setting(
            value = "Pools are sized to be this busy at peak demand.",
            byDefault = "0.7",
            min = 0.05,
            max = 0.99)
        double targetUtilisation,
    @Setting(
            value = "The longest mean wait for a slot. Unset, it is half the pool's own hold time.",
            min = 1e-6)
        @Nullable Double waitTargetSeconds,
    @Setting(
            value = "A service is `at_risk` above this share of its saturation throughput.",
            byDefault = "0.85",
            min = 0.05,
            max = 1)
        double riskUtilisation,
    @Setting(
            value = "It is also `at_risk` when rising load will saturate it within this time.",
            byDefault = "600",
            min = 0,
            max = 86_400)
        double warningSeconds) {}
