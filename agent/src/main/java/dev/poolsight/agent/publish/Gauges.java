package dev.poolsight.agent.publish;

import static dev.poolsight.agent.publish.Gauge.ofPool;
import static dev.poolsight.agent.publish.Gauge.ofService;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.MixReport;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.PoolReport.Advice;
import dev.poolsight.agent.report.PoolReport.Predicted;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.ServiceReport.Cpu;
import dev.poolsight.agent.report.ServiceReport.Estimate;
import dev.poolsight.agent.report.ServiceReport.LayerRef;
import dev.poolsight.agent.report.ServiceReport.Load;
import dev.poolsight.agent.report.ServiceReport.Reliability;
import dev.poolsight.agent.report.ServiceReport.ReplicaSpread;
import dev.poolsight.agent.report.ServiceReport.Trust;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Every metric about services and their pools. Names and labels are promises. */
final class Gauges {
  static final List<Gauge> OF_SERVICES =
      List.of(
          new Gauge(
              "poolsight_service_state",
              List.of("state"),
              "1 for the present state: learning, ok, at_risk, saturated or stale.",
              (report, sink) -> sink.add(1, word(report.state()))),
          ofService(
              "poolsight_observed_timestamp_seconds",
              "Time of the newest data from the service.",
              ServiceReport::observedAtEpochSeconds),
          ofService(
              "poolsight_throughput_per_second",
              "Requests completed, as measured.",
              ServiceReport::throughputPerSecond),
          ofService(
              "poolsight_demand_per_second",
              "Requests arriving, failed and queued ones included.",
              ServiceReport::load,
              Load::demandPerSecond),
          ofService(
              "poolsight_demand_is_lower_bound",
              "1 when some arrivals cannot be seen, so that demand may be higher, else 0.",
              ServiceReport::load,
              load -> flag(load.demandIsLowerBound())),
          Gauge.ofEndpoint(
              "poolsight_endpoint_request_ratio",
              "An endpoint's share of the requests, for the 16 costliest and `(other)`.",
              MixReport.Endpoint::requestRatio),
          Gauge.ofEndpoint(
              "poolsight_endpoint_limit_ratio",
              "An endpoint's share of the time at the service's limit.",
              MixReport.Endpoint::limitRatio),
          ofService(
              "poolsight_saturation_throughput_per_second",
              "The most requests that the service can complete.",
              ServiceReport::saturationThroughputPerSecond,
              Estimate::estimate),
          ofService(
              "poolsight_saturation_throughput_low_per_second",
              "Lower end of the 90% interval of saturation throughput.",
              ServiceReport::saturationThroughputPerSecond,
              Estimate::low),
          ofService(
              "poolsight_saturation_throughput_high_per_second",
              "Upper end of the 90% interval of saturation throughput.",
              ServiceReport::saturationThroughputPerSecond,
              Estimate::high),
          ofService(
              "poolsight_saturation_throughput_is_wide",
              "1 when the interval is too wide for one figure, so that only its ends should be shown, else 0.",
              ServiceReport::saturationThroughputPerSecond,
              estimate -> flag(estimate.wide())),
          ofService(
              "poolsight_headroom_in_doubt",
              "1 when the service is in trouble though its figures do not show it full, else 0.",
              Gauges::headroomInDoubt),
          ofService(
              "poolsight_utilisation_ratio",
              "Demand over saturation throughput. Above 1, queues grow.",
              ServiceReport::load,
              Load::utilisation),
          ofService(
              "poolsight_time_to_saturation_seconds",
              "Time until demand reaches saturation throughput. Absent unless load is rising.",
              ServiceReport::load,
              Load::secondsUntilSaturation),
          ofService(
              "poolsight_latency_seconds",
              "Mean latency as measured, without the wait for a request thread.",
              ServiceReport::load,
              Load::latencySeconds),
          ofService(
              "poolsight_predicted_latency_seconds",
              "Mean latency predicted at present demand, with that wait. Absent above saturation.",
              ServiceReport::load,
              Load::predictedLatencySeconds),
          new Gauge(
              "poolsight_limit",
              List.of("kind", "pool"),
              "1 for what runs out first, and so must get bigger. For cpu the pool is empty.",
              (report, sink) -> layer(report.limit(), sink)),
          new Gauge(
              "poolsight_bottleneck",
              List.of("kind", "pool"),
              "1 for the layer that, made faster, raises throughput most.",
              (report, sink) -> layer(report.bottleneck(), sink)),
          new Gauge(
              "poolsight_finding",
              List.of("code", "severity", "pool"),
              "1 for each present diagnosis. Severity is critical, warning or info.",
              Gauges::findings),
          new Gauge(
              "poolsight_finding_since_timestamp_seconds",
              List.of("code", "pool"),
              "When it began, for each present diagnosis that has a start.",
              Gauges::findingStarts),
          ofService("poolsight_replicas", "Replicas that report.", ServiceReport::replicas),
          ofService(
              "poolsight_recommended_replicas",
              "Replicas to run, if no pool is resized.",
              ServiceReport::recommendedReplicas),
          ofService(
              "poolsight_cpu_utilisation_ratio",
              "Share of a replica's cores in use.",
              ServiceReport::cpu,
              Cpu::utilisation),
          ofService(
              "poolsight_replica_gini_ratio",
              "How unequal the replicas' speeds are. 0 is equal.",
              ServiceReport::replicaSpread,
              ReplicaSpread::gini),
          ofService(
              "poolsight_capacity_with_outages_per_second",
              "Saturation throughput left after pauses and restarts.",
              ServiceReport::reliability,
              Reliability::capacityWithOutagesPerSecond),
          ofService(
              "poolsight_capacity_change_ratio",
              "Capacity now over capacity before the last deploy or shift, for an hour after it.",
              ServiceReport::trust,
              Trust::capacityChangeRatio),
          ofService(
              "poolsight_confidence_ratio",
              "How far the fit can be trusted, from 0 to 1.",
              ServiceReport::trust,
              Trust::confidence),
          new Gauge(
              "poolsight_model_error_ratio",
              List.of("quantity"),
              "How far recent predictions of wait or latency were from what then happened.",
              Gauges::modelErrors));

  static final List<Gauge> OF_POOLS =
      List.of(
          ofPool("poolsight_pool_size", "Slots in one replica.", PoolReport::size),
          ofPool(
              "poolsight_pool_utilisation_ratio",
              "Share of slots held, as measured.",
              pool -> pool.observed().utilisation()),
          ofPool(
              "poolsight_pool_waiting",
              "Callers queued, or a listener's lag, over all replicas.",
              pool -> pool.observed().waiting()),
          ofPool(
              "poolsight_listener_drain_seconds",
              "Time until a listener has caught up. Absent when it is not catching up.",
              PoolReport::consumer,
              PoolReport.Consumer::drainSeconds),
          ofPool(
              "poolsight_listener_partitions",
              "Partitions that a listener reads, over all replicas.",
              PoolReport::consumer,
              PoolReport.Consumer::partitions),
          ofPool(
              "poolsight_listener_needed_partitions",
              "Fewest partitions that carry the peak with headroom.",
              PoolReport::consumer,
              PoolReport.Consumer::neededPartitions),
          ofPool(
              "poolsight_listener_stuck_threads",
              "Threads that have records and finish none, over all replicas.",
              PoolReport::consumer,
              PoolReport.Consumer::stuckThreads),
          ofPool(
              "poolsight_pool_hold_seconds",
              "Mean time for which a slot is held, as measured.",
              pool -> pool.observed().holdSeconds()),
          ofPool(
              "poolsight_pool_wait_seconds",
              "Mean wait for a slot, as measured.",
              pool -> pool.observed().waitSeconds()),
          ofPool(
              "poolsight_pool_predicted_wait_seconds",
              "Mean wait for a slot, as predicted. Absent when the queue is unstable.",
              PoolReport::predicted,
              Predicted::waitSeconds),
          ofPool(
              "poolsight_pool_stable",
              "1 when the pool keeps up with its demand, 0 when its queue grows.",
              PoolReport::stable,
              Gauges::flag),
          ofPool(
              "poolsight_pool_follows_requests",
              "1 for an executor whose tasks follow the requests, 0 for background work, 0.5 while undecided.",
              Gauges::followsRequests),
          ofPool(
              "poolsight_pool_eff_score",
              "Eff score, a rate. The layer with the lowest is the likeliest bottleneck.",
              PoolReport::effScore),
          ofPool(
              "poolsight_pool_elasticity",
              "Percent of throughput gained by making this layer 1% faster.",
              PoolReport::elasticity),
          new Gauge(
              "poolsight_pool_bottleneck",
              List.of("pool"),
              "1 when the bottleneck is this pool or an unmeasured layer beneath it, else 0.",
              Gauges::bottleneckPools),
          ofPool(
              "poolsight_pool_recommended_size",
              "Recommended slots in one replica.",
              PoolReport::recommendedSize),
          ofPool(
              "poolsight_pool_recommended_size_low",
              "Smallest size that is good enough to leave alone.",
              PoolReport::advice,
              Advice::low),
          ofPool(
              "poolsight_pool_recommended_size_high",
              "Largest size that is close to the need. A larger one is cut only for a named benefit.",
              PoolReport::advice,
              Advice::high),
          ofPool(
              "poolsight_pool_safe_to_apply",
              "1 when a program may apply the recommended size, else 0.",
              PoolReport::advice,
              advice -> flag(advice.safeToApply())),
          ofPool(
              "poolsight_pool_trial",
              "1 when the recommended growth is a trial, whose gain is not assured, else 0.",
              PoolReport::advice,
              advice -> flag(Boolean.TRUE.equals(advice.trial()))));

  private Gauges() {}

  private static void layer(@Nullable LayerRef layer, Gauge.Sink sink) {
    if (layer != null) {
      sink.add(1, layer.kind(), Objects.requireNonNullElse(layer.pool(), ""));
    }
  }

  private static void findings(ServiceReport report, Gauge.Sink sink) {
    for (Finding finding : report.findings()) {
      String pool = Objects.requireNonNullElse(finding.pool(), "");
      sink.add(1, finding.code(), word(finding.severity()), pool);
    }
  }

  private static void findingStarts(ServiceReport report, Gauge.Sink sink) {
    for (Finding finding : report.findings()) {
      String pool = Objects.requireNonNullElse(finding.pool(), "");
      Double since = finding.evidence().get("since_epoch_seconds");
      sink.add(finding.evidence().getOrDefault("at_epoch_seconds", since), finding.code(), pool);
    }
  }

  private static @Nullable Integer headroomInDoubt(ServiceReport report) {
    boolean inDoubt = Headroom.isInDoubt(report);
    return inDoubt || report.saturationThroughputPerSecond() != null ? flag(inDoubt) : null;
  }

  private static void modelErrors(ServiceReport report, Gauge.Sink sink) {
    Trust trust = report.trust();
    if (trust != null) {
      sink.add(trust.waitErrorRatio(), "wait");
      sink.add(trust.latencyErrorRatio(), "latency");
    }
  }

  private static void bottleneckPools(ServiceReport report, Gauge.Sink sink) {
    LayerRef bottleneck = report.bottleneck();
    if (bottleneck != null) {
      for (PoolReport pool : report.pools()) {
        sink.add(flag(pool.pool().equals(bottleneck.pool())), pool.pool());
      }
    }
  }

  private static int flag(boolean value) {
    return value ? 1 : 0;
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  private static @Nullable Double followsRequests(PoolReport pool) {
    PoolReport.Link link = pool.link();
    if (link == null || link.kind().equals("borrowed")) {
      return null;
    }
    return !link.decided() ? 0.5 : link.kind().equals("background") ? 0 : 1;
  }
}
