package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.mix.MixFit;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.series.ColdPeriod;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What to fit while replicas warm up. Warm replicas give the estimate for as long as there are any.
 * Once all are cold their last minute gives it, since that is what the service can do for now.
 */
final class WarmUpFit {
  /** Costs keep falling, so no more than this is fitted. */
  private static final double PRESENT_SECONDS = 60;

  /**
   * The most times that a request can become cheaper. spring-petclinic on one core goes from 24 ms
   * in its first minute to 3.5 ms.
   */
  private static final double MAX_SPEED_UP = 8;

  private final ServiceSeries series;
  private final List<Observations.Replica> warming;

  WarmUpFit(ServiceSeries series) {
    this.series = series;
    warming =
        series.live().stream()
            .filter(
                replica -> {
                  ColdPeriod period = series.cold().get(replica.id());
                  return period != null && period.ongoing();
                })
            .toList();
  }

  /** The regime of the cold replicas, or null if the warm one is to be fitted. */
  @Nullable Regime coldRegime(Regime warm, Incidents incidents, TopologyHints hints, MixFit mix) {
    if (warming.isEmpty() || warming.size() < series.live().size()) {
      return null;
    }
    long fromMillis =
        warming.stream().mapToLong(one -> period(one).fromMillis()).min().orElseThrow();
    List<ServiceInterval> present =
        ServiceInterval.last(
            mix.restate(incidents.leftOutOf(Regime.after(series.intervals(), fromMillis))),
            PRESENT_SECONDS);
    TimeAttribution times = new TimeAttribution(warm.all().topology(), present, hints);
    // A restart does not send a service back to learning.
    return !present.isEmpty() && (TreeFit.enough(times) || !TreeFit.enough(warm.all()))
        ? new Regime(List.of(), present, null, times)
        : null;
  }

  /** Null if no replica is warming up. */
  @Nullable WarmUp summary(TimeAttribution times, @Nullable Network fitted, boolean fittedCold) {
    if (warming.isEmpty()) {
      return null;
    }
    double coldness =
        warming.stream().mapToDouble(one -> period(one).coldness()).max().orElseThrow();
    return new WarmUp(
        warming.size(),
        warming.stream()
            .mapToDouble(one -> ServiceSeries.lastOf(one).replica().get(Measure.UPTIME_SECONDS))
            .min()
            .orElseThrow(),
        warming.stream().mapToDouble(one -> period(one).compilationRatio()).average().orElseThrow(),
        fittedCold,
        fittedCold ? 1 / (1 + (MAX_SPEED_UP - 1) * coldness) : coldCostRatio(times, fitted));
  }

  private double coldCostRatio(TimeAttribution times, @Nullable Network warm) {
    Station cpu = warm == null ? null : warm.first(Station.Kind.CPU);
    if (cpu == null) {
      return 1;
    }
    ServiceInterval cold =
        ServiceInterval.sum(
            warming.stream()
                .flatMap(
                    replica ->
                        ServiceInterval.last(
                            replica.intervals().stream()
                                .filter(period(replica)::holds)
                                .map(ServiceInterval::of)
                                .toList(),
                            PRESENT_SECONDS)
                            .stream())
                .toList());
    double ratio =
        (cold.cpu().busy() - cpu.backgroundBusy()) / times.workPerSecond(cold) / cpu.ownSeconds();
    return ratio > 1 ? Math.min(MAX_SPEED_UP, ratio) : 1;
  }

  private ColdPeriod period(Observations.Replica replica) {
    return Objects.requireNonNull(series.cold().get(replica.id()));
  }
}
