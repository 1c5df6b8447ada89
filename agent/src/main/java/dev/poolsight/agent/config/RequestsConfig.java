package dev.poolsight.agent.config;

import java.util.List;

/** Which requests are not the service's real work. */
public record RequestsConfig(
    @Setting(
            value = "Paths of health checks and scrapes. Each also covers the paths beneath it.",
            byDefault =
                "[/actuator, /health, /healthz, /healthcheck, /livez, /readyz, /liveness,"
                    + " /readiness, /ready, /live, /ping, /metrics, /prometheus, /q/health,"
                    + " /q/metrics]")
        List<String> probePaths) {}
