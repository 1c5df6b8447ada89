package dev.poolsight.agent.config;

import java.util.List;

/** Which requests are not the service's real work. */
public record RequestsConfig(
    @Setting(
            value =
                "Paths of health checks and scrapes. One that ends in `/` covers all beneath it.",
            byDefault =
                "[/actuator/, /health/, /healthz, /healthcheck, /api/health, /livez, /readyz,"
                    + " /liveness, /readiness, /ready, /live, /ping, /metrics, /prometheus,"
                    + " /management/health/, /management/prometheus, /q/health/, /q/metrics,"
                    + " /grpc.health.v1.Health/, /rails/health/, /health_check/]")
        List<String> probePaths) {}
