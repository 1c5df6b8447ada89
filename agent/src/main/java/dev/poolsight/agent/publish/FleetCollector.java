package dev.poolsight.agent.publish;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the snapshot afresh on each scrape, so a departed service leaves no series behind. */
public final class FleetCollector implements MultiCollector {
  private final Fleet fleet;

  public FleetCollector(Fleet fleet) {
    this.fleet = fleet;
  }

  @Override
  public MetricSnapshots collect() {
    return collect(fleet.owned().stream().map(ServiceResult::report).toList());
  }

  static MetricSnapshots collect(List<ServiceReport> reports) {
    List<MetricSnapshot> snapshots =
        Stream.of(Gauges.OF_SERVICES, CallGauges.ALL, DatabaseGauges.ALL, Gauges.OF_POOLS)
            .flatMap(List::stream)
            .map(gauge -> snapshot(gauge, reports))
            .filter(snapshot -> !snapshot.getDataPoints().isEmpty())
            .toList();
    return new MetricSnapshots(snapshots);
  }

  private static MetricSnapshot snapshot(Gauge gauge, List<ServiceReport> reports) {
    String[] names = prepend("service_name", gauge.labels().toArray(String[]::new));
    GaugeSnapshot.Builder builder = GaugeSnapshot.builder().name(gauge.name()).help(gauge.help());
    // One repeated series, such as a finding made twice, would fail the scrape for every service.
    Set<Labels> seen = new HashSet<>();
    for (ServiceReport report : reports) {
      Gauge.Sink sink =
          (value, labelValues) -> {
            if (value == null || !Double.isFinite(value.doubleValue())) {
              return;
            }
            Labels labels = Labels.of(names, prepend(report.service(), labelValues));
            if (seen.add(labels)) {
              builder.dataPoint(new GaugeDataPointSnapshot(value.doubleValue(), labels, null));
            }
          };
      gauge.read().accept(report, sink);
    }
    return builder.build();
  }

  private static String[] prepend(String first, String[] rest) {
    String[] all = new String[rest.length + 1];
    all[0] = first;
    System.arraycopy(rest, 0, all, 1, rest.length);
    return all;
  }
}
