package dev.poolsight.agent.publish;

import dev.poolsight.agent.report.MixReport;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One metric, declared once for the collector and the reference alike.
 *
 * @param labels those after {@code service_name}, which every metric has
 */
record Gauge(String name, List<String> labels, String help, BiConsumer<ServiceReport, Sink> read) {

  /** Takes the series of one service. A null value is unknown, and is not exported. */
  @FunctionalInterface
  interface Sink {
    void add(@Nullable Number value, String... labelValues);
  }

  static Gauge ofService(
      String name, String help, Function<ServiceReport, @Nullable Number> value) {
    return new Gauge(name, List.of(), help, (report, sink) -> sink.add(value.apply(report)));
  }

  /** A figure from a part of the report that may itself be absent. */
  static <T> Gauge ofService(
      String name,
      String help,
      Function<ServiceReport, @Nullable T> part,
      Function<T, @Nullable Number> value) {
    return ofService(name, help, report -> within(part.apply(report), value));
  }

  /** A service has few endpoints, since the fit pools all but the costliest. */
  static Gauge ofEndpoint(String name, String help, Function<MixReport.Endpoint, Number> value) {
    return new Gauge(
        name,
        List.of("endpoint"),
        help,
        (report, sink) -> {
          if (report.mix() != null) {
            report.mix().endpoints().forEach(each -> sink.add(value.apply(each), each.endpoint()));
          }
        });
  }

  static Gauge ofPool(String name, String help, Function<PoolReport, @Nullable Number> value) {
    return new Gauge(
        name,
        List.of("pool"),
        help,
        (report, sink) -> report.pools().forEach(pool -> sink.add(value.apply(pool), pool.pool())));
  }

  static <T> Gauge ofPool(
      String name,
      String help,
      Function<PoolReport, @Nullable T> part,
      Function<T, @Nullable Number> value) {
    return ofPool(name, help, pool -> within(part.apply(pool), value));
  }

  private static <T> @Nullable Number within(
      @Nullable T part, Function<T, @Nullable Number> value) {
    return part == null ? null : value.apply(part);
  }
}
