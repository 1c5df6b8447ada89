package dev.poolsight.agent.stream;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.fleet.Snapshot;
import dev.poolsight.agent.stream.state.StateBudget;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The agent's own metrics, and the log of what it drops. */
final class AgentMeters {
  private static final Logger LOG = LoggerFactory.getLogger(AgentMeters.class);
  private static final long LOG_EVERY_MILLIS = 60_000;

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final InstantSource clock;
  private final List<Counter> recordsByFormat;
  private final Timer assessments;
  private final Map<String, Cause> causes = new ConcurrentHashMap<>();

  AgentMeters(InstantSource clock) {
    this.clock = clock;
    // Micrometer's names for these two break Prometheus's naming rules.
    registry
        .config()
        .meterFilter(
            MeterFilter.deny(
                id -> Set.of("process.cpu.time", "system.cpu.count").contains(id.getName())));
    recordsByFormat =
        Arrays.stream(Format.values())
            .map(
                format ->
                    Counter.builder("poolsight.agent.records")
                        .description("Records decoded.")
                        .tag("format", format.name().toLowerCase(Locale.ROOT))
                        .register(registry))
            .toList();
    assessments =
        Timer.builder("poolsight.agent.assessment")
            .description("Time to fit, predict, advise and publish for one service.")
            .register(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
  }

  void watch(AgentStatus status, Snapshot snapshot, StateBudget budget) {
    gauge("ready", "1 when /readyz passes.", () -> status.health().ready() ? 1 : 0);
    gauge(
        "lag.seconds",
        "Age of the oldest input that the results do not yet reflect.",
        () -> status.lagMillis() / 1000.0);
    gauge("services", "Services that this agent assesses.", budget::services);
    gauge("replicas", "Replicas of those services.", snapshot::ownedReplicas);
    gauge("state.bytes", "Size of this agent's stored state.", budget::bytes);
    gauge("state.limit.bytes", "The bound on that size.", budget::limitBytes);
  }

  PrometheusMeterRegistry registry() {
    return registry;
  }

  @SuppressWarnings("EnumOrdinal") // The list is built from the same enum.
  void decoded(Format format) {
    recordsByFormat.get(format.ordinal()).increment();
  }

  void assessed(long nanos) {
    assessments.record(nanos, TimeUnit.NANOSECONDS);
  }

  /** Counts a drop, and logs at most one a minute for each cause. */
  void dropped(String cause, Supplier<String> where, String detail) {
    long unlogged = causes.computeIfAbsent(cause, Cause::new).count();
    if (unlogged >= 0) {
      LOG.warn(
          "Dropped ({}) {}: {}{}",
          cause,
          Printable.brief(where.get()),
          Printable.brief(detail),
          unlogged == 0 ? "" : " [and " + unlogged + " more since the last such line]");
    }
  }

  Drops about(String service) {
    return (cause, detail) -> dropped(cause, () -> "for service " + service, detail);
  }

  /** Counts a defect of ours that cost one record or one assessment. */
  void failed(Supplier<String> where, RuntimeException defect) {
    StackTraceElement[] frames = defect.getStackTrace();
    dropped("internal_error", where, defect + (frames.length == 0 ? "" : " at " + frames[0]));
  }

  private void gauge(String name, String help, Supplier<Number> value) {
    Gauge.builder("poolsight.agent." + name, value).description(help).register(registry);
  }

  private final class Cause {
    private final Counter counter;
    private long quietUntilMillis = Long.MIN_VALUE;
    private long unlogged;

    Cause(String name) {
      counter =
          Counter.builder("poolsight.agent.dropped")
              .description("Records, lines and points that could not be used.")
              .tag("cause", name)
              .register(registry);
    }

    /** Returns how many went unlogged before this one, or -1 if this one goes unlogged too. */
    synchronized long count() {
      counter.increment();
      long now = clock.millis();
      if (now < quietUntilMillis) {
        unlogged++;
        return -1;
      }
      quietUntilMillis = now + LOG_EVERY_MILLIS;
      long before = unlogged;
      unlogged = 0;
      return before;
    }
  }
}
