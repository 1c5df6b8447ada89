package dev.poolsight.reporter;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.micrometer.core.instrument.step.StepMeterRegistry;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads running totals from an application's meters. */
final class MeterTotals {
  /** Requests since the application's start. Those that failed are not among the completed. */
  record Requests(long completed, long failed, double seconds) {}

  private MeterTotals() {}

  /** Null where requests are not timed, or none has ended yet. */
  static @Nullable Requests requests(MeterRegistry meters) {
    Collection<Timer> timers = timers(meters, "http.server.requests");
    long completed = 0;
    long failed = 0;
    double seconds = 0;
    for (Timer timer : timers) {
      String status = Objects.requireNonNullElse(timer.getId().getTag("status"), "");
      if (status.startsWith("5") || status.equals("429")) {
        failed += timer.count();
      } else {
        completed += timer.count();
      }
      seconds += timer.totalTime(TimeUnit.SECONDS);
    }
    return timers.isEmpty() ? null : new Requests(completed, failed, seconds);
  }

  /** How many connections a HikariCP pool has had returned; null where it has no meters. */
  static @Nullable Long returnedConnections(MeterRegistry meters, String pool) {
    Collection<Timer> timers = timers(meters, "hikaricp.connections.usage", "pool", pool);
    return timers.isEmpty() ? null : timers.stream().mapToLong(Timer::count).sum();
  }

  private static Collection<Timer> timers(MeterRegistry meters, String name, String... tags) {
    return cumulative(meters)
        .min(Comparator.comparing(registry -> !(registry instanceof KafkaMeterRegistry)))
        .map(registry -> registry.find(name).tags(tags).timers())
        .orElse(List.of());
  }

  /** A step registry gives the last step's count, and a composite that of any one member. */
  private static Stream<MeterRegistry> cumulative(MeterRegistry meters) {
    if (meters instanceof CompositeMeterRegistry composite) {
      return composite.getRegistries().stream().flatMap(MeterTotals::cumulative);
    }
    return meters instanceof StepMeterRegistry ? Stream.empty() : Stream.of(meters);
  }
}
