package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a regime into the explanations that still fit it, each with its network. */
record Estimator(PoolTopology topology, TopologyHints hints, NetworkFit.Shape shape) {
  /** That a slowdown lies within a hidden station, known or suspected, and not beside it. */
  private static final double WITHIN_HIDDEN_STATION = 0.4;

  /**
   * Weighs them.
   *
   * @param times of the regime's present intervals
   * @param calm the intervals before a slowdown that goes on, or none
   */
  List<Explanation> explain(Regime regime, TimeAttribution times, List<ServiceInterval> calm) {
    List<Explanation> present = fit(times, regime.present());
    if (!calm.isEmpty() && hints.pipeline().isEmpty()) {
      Network before = likeliest(calm);
      present =
          before == null || before.first(Station.Kind.HIDDEN) != null
              ? present
              : withoutNewStation(present, times, regime);
      present =
          present.stream().flatMap(explanation -> slowed(explanation, before, times)).toList();
    }
    LevelShift shift = regime.shift();
    double rivalProbability =
        shift == null ? 0 : Math.min(shift.probability(), 1 - shift.probability());
    boolean stepped = regime.step() != null;
    Network rival =
        rivalProbability < Priors.STILL_FITS || present.isEmpty() || !hints.pipeline().isEmpty()
            ? null
            : likeliest(stepped ? regime.whole() : regime.since());
    if (rival == null) {
      return NetworkFit.ranked(present);
    }
    // The likelier regime gives the estimate, however many explanations share it.
    List<Explanation> all = new ArrayList<>();
    NetworkFit.ranked(present)
        .forEach(explanation -> all.add(explanation.weighted(1 - rivalProbability)));
    all.add(
        stepped
            ? Explanation.certain(rival).weighted(rivalProbability)
            : new Explanation(Explanation.Kind.SLOWDOWN, rivalProbability, rival));
    return all;
  }

  /**
   * Times that are falling say nothing of load, so no hidden station is sought in them. One that
   * the warm service showed is still there.
   */
  List<Explanation> explainCold(Regime cold, Regime warm) {
    Network before = TreeFit.enough(warm.all()) ? likeliest(warm.present()) : null;
    Station hidden = before == null ? null : before.first(Station.Kind.HIDDEN);
    return new NetworkFit(cold.all(), cold.present(), shape)
        .explanations(false).stream()
            .map(Explanation::network)
            .map(
                now ->
                    hidden == null || now.findPool(hidden.parent()) == null
                        ? now
                        : now.with(hidden))
            .map(Explanation::certain)
            .toList();
  }

  /** The likeliest network of these intervals alone, if they give one. */
  @Nullable Network likeliest(List<ServiceInterval> intervals) {
    List<Explanation> explanations =
        fit(new TimeAttribution(topology, intervals, hints), intervals);
    return explanations.isEmpty() ? null : explanations.get(0).network();
  }

  private List<Explanation> fit(TimeAttribution times, List<ServiceInterval> intervals) {
    if (hints.pipeline().isEmpty()) {
      return new NetworkFit(times, intervals, shape).explanations(true);
    }
    Network pipeline = PipelineFit.of(times, intervals, hints.pipeline(), shape);
    return pipeline == null ? List.of() : List.of(Explanation.certain(pipeline));
  }

  /**
   * Times that are moving anyway can seem to follow load, so a station new in a slowdown is only a
   * rival.
   */
  private List<Explanation> withoutNewStation(
      List<Explanation> present, TimeAttribution times, Regime regime) {
    if (present.isEmpty() || present.get(0).kind() == Explanation.Kind.NOTHING_UNUSUAL) {
      return present;
    }
    Explanation hidden = present.get(0);
    return Stream.concat(
            new NetworkFit(times, regime.present(), shape)
                .explanations(false).stream()
                    .map(plain -> plain.weighted(1 - WITHIN_HIDDEN_STATION)),
            Stream.of(new Explanation(hidden.kind(), WITHIN_HIDDEN_STATION, hidden.network())))
        .toList();
  }

  /** A slowdown takes no hidden station away, and may or may not have slowed it too. */
  private Stream<Explanation> slowed(
      Explanation explanation, @Nullable Network before, TimeAttribution times) {
    Network now = explanation.network();
    if (explanation.kind() != Explanation.Kind.NOTHING_UNUSUAL) {
      return Stream.of(explanation);
    }
    Explanation slowdown =
        new Explanation(Explanation.Kind.SLOWDOWN, explanation.probability(), now);
    Station hidden = before == null ? null : before.first(Station.Kind.HIDDEN);
    Station pool = hidden == null ? null : now.findPool(hidden.parent());
    if (before == null || hidden == null || pool == null) {
      return Stream.of(slowdown);
    }
    double carried =
        times.workPerSecond(times.total()) * times.total().replicas() * now.visitsPerRequest(pool);
    double stretched =
        hidden.ownSeconds() * pool.ownSeconds() / before.pool(pool.name()).ownSeconds();
    Station slower =
        hidden.withOwnSeconds(
            Math.max(hidden.ownSeconds(), Math.min(stretched, hidden.servers() / carried)));
    return Stream.of(
        new Explanation(
            slowdown.kind(),
            slowdown.probability() * (1 - WITHIN_HIDDEN_STATION),
            now.with(hidden)),
        new Explanation(
            slowdown.kind(), slowdown.probability() * WITHIN_HIDDEN_STATION, now.with(slower)));
  }
}
