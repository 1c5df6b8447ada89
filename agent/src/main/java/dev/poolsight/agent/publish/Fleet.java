package dev.poolsight.agent.publish;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.result.ServiceResult;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * The latest result of each service. Any thread may call it, and no call solves a model. A result
 * that is no longer current comes back already marked as stale.
 */
public interface Fleet {
  /** The services that this agent assesses. Only these are exported, so each appears once. */
  Collection<ServiceResult> owned();

  /** The services of every agent. */
  Collection<ServiceResult> all();

  default @Nullable ServiceResult find(String service) {
    return all().stream()
        .filter(result -> result.report().service().equals(service))
        .findFirst()
        .orElse(null);
  }

  /** What the services' calls are matched by. */
  default Config config() {
    return Config.defaults();
  }

  Health health();
}
