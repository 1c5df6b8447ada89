package dev.poolsight.reporter.spring;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.core.env.Environment;

/**
 * The {@code poolsight.*} properties. What is null takes the builder's default. A misspelt key
 * stops the start, since it might have been a bound or the dry-run switch.
 */
@ConfigurationProperties(prefix = "poolsight", ignoreUnknownFields = false)
record PoolsightProperties(
    List<String> bootstrapServers,
    @DefaultValue("application") String service,
    @Nullable String replica,
    @Nullable String topic,
    @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration step,
    @DefaultValue Map<String, String> kafka,
    @DefaultValue("true") boolean executorTimers,
    @DefaultValue Resizing resizer) {

  record Resizing(
      @DefaultValue("false") boolean enabled,
      @DefaultValue("true") boolean dryRun,
      @Nullable String topic,
      @Nullable String service,
      @DefaultValue Map<String, Bounds> pools) {}

  record Bounds(@Nullable Integer min, @Nullable Integer max) {}

  /** Naming the brokers switches the reporter on; an empty value switches it off again. */
  static boolean isSwitchedOn(Environment environment) {
    return Binder.get(environment)
        .bind("poolsight.bootstrap-servers", Bindable.listOf(String.class))
        .map(servers -> servers.stream().anyMatch(server -> !server.isBlank()))
        .orElse(false);
  }

  String brokers() {
    return String.join(",", bootstrapServers);
  }
}
