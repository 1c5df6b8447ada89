package dev.poolsight.agent.publish;

import dev.poolsight.agent.report.CallReport;
import dev.poolsight.agent.report.ServiceReport;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The metrics about calls, and about limits and troubles that start in another service. */
final class CallGauges {
  static final List<Gauge> ALL =
      List.of(
          ofCall(
              "poolsight_call_rate_per_second",
              "Calls to a target. The callee is empty unless the target is matched to a service.",
              CallReport::perSecond),
          ofCall(
              "poolsight_call_duration_seconds",
              "Mean time of a call, as the caller measures it.",
              CallReport::seconds),
          ofCall(
              "poolsight_call_time_ratio",
              "Share of a request's time that is spent in calls to a target.",
              CallReport::timeRatio),
          ofOrigin(
              "poolsight_limit_origin",
              "1 for the called service or the database in which the limit lies.",
              ServiceReport::limit),
          ofOrigin(
              "poolsight_trouble_origin",
              "1 for the called service or the database that the service suffers from.",
              ServiceReport::origin));

  private CallGauges() {}

  private static Gauge ofCall(
      String name, String help, Function<CallReport, @Nullable Number> value) {
    return new Gauge(
        name,
        List.of("target", "callee"),
        help,
        (report, sink) -> {
          for (CallReport call :
              Objects.requireNonNullElse(report.calls(), List.<CallReport>of())) {
            sink.add(
                value.apply(call), call.target(), Objects.requireNonNullElse(call.service(), ""));
          }
        });
  }

  private static Gauge ofOrigin(
      String name, String help, Function<ServiceReport, ServiceReport.@Nullable LayerRef> layer) {
    return new Gauge(
        name,
        List.of("origin"),
        help,
        (report, sink) -> {
          ServiceReport.LayerRef ref = layer.apply(report);
          List<String> path = ref == null ? null : ref.path();
          if (path != null) {
            sink.add(1, path.get(path.size() - 1));
          }
        });
  }
}
