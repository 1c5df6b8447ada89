package dev.poolsight.agent.config;

/** Bounds on what input can grow. */
public record LimitsConfig(
    @Setting(
            value = "Recognised series of one replica. A histogram counts as five.",
            byDefault = "2000",
            min = 10,
            max = 100_000)
        int seriesPerReplica,
    @Setting(value = "Pools of one service.", byDefault = "100", min = 1, max = 10_000)
        int poolsPerService,
    @Setting(
            value = "Replicas of one service within a window.",
            byDefault = "20000",
            min = 1,
            max = 1_000_000)
        int replicasPerService,
    @Setting(
            value = "Characters in the name of a service, a replica or a pool.",
            byDefault = "256",
            min = 16,
            max = 4096)
        int nameLength) {}
