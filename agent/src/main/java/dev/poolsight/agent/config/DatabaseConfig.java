package dev.poolsight.agent.config;

/** A database whose connections several pools share. A pool joins by naming it as `database`. */
public record DatabaseConfig(
    @Setting(value = "What pools call it in their `database` key.", required = true) String name,
    @Setting(
            value = "Connections that the pools of all its services may hold together.",
            required = true,
            min = 1,
            max = 1_000_000)
        int maxConnections,
    @Setting(
            value = "Extra replicas in a rolling update, as a share of each service's, rounded up.",
            byDefault = "0.25",
            min = 0,
            max = 1)
        double surgeRatio) {}
