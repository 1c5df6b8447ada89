package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.mix.MixFit;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import dev.poolsight.analyzer.internal.series.WindowTrace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** From a service's window and long history to its fit, and to its next history. */
public final class ServiceFitter {
  private static final long CHANGE_REPORTED_MILLIS = 3_600_000;

  /** Data this much older than the history mean that the service's clock has been set back. */
  private static final long REWOUND_MILLIS = 60_000;

  private final Observations observations;

  private final Listeners listeners;
  private final ServiceSeries series;
  private final LoadHistory history;
  private final ServiceHealth health;
  private final Incidents incidents;
  private final LivePools pools;
  private final NetworkFit.Shape shape;
  private final List<PoolTopology> forest;
  private final LoadHistory remembered;
  private final MixFit mix;

  /** The window at the present mix, as the history is too. */
  private final List<ServiceInterval> restated;

  /** Null without listeners. */
  private final @Nullable EntranceFit entrances;

  /** Of the first tree; null if there is no tree. */
  private final @Nullable Changes changes;

  public ServiceFitter(Observations seen, LoadHistory remembered, TopologyHints declared) {
    listeners = new Listeners(seen);
    observations = listeners.counted;
    series = listeners.series;
    this.remembered = remembered;
    boolean rewound =
        !series.intervals().isEmpty()
            && newestMillis() < remembered.foldedUntilMillis() - REWOUND_MILLIS;
    LoadHistory past = rewound || observations.lifetime() ? LoadHistory.EMPTY : remembered;
    health = listeners.judged(judge(seen, declared, past), past.troubles());
    incidents = new Incidents(health, past.sinceMillis());
    pools = new LivePools(listeners, declared, health);
    TopologyHints hints = pools.hints;
    past = listeners.comparable(past);
    List<ServiceInterval> window = Regime.after(series.intervals(), past.sinceMillis());
    List<ServiceInterval> working =
        incidents.leftOutOf(Regime.after(series.warmIntervals(), past.sinceMillis()));
    if (Incidents.failuresPassed(
        Regime.joined(past.shelvedIntervals(), past.history()), working, series.intervals())) {
      past = past.without(ServiceInterval::failing);
      working = working.stream().filter(interval -> !interval.failing()).toList();
    }
    List<ServiceInterval> all =
        Regime.joined(past.history(), Regime.after(window, past.foldedUntilMillis()));
    ServiceInterval total = ServiceInterval.sum(all);
    entrances =
        seen.consumers().isEmpty() ? null : new EntranceFit(listeners, pools.statuses, total);
    List<ServiceInterval> sound = incidents.leftOutOf(window);
    forest =
        PoolTopology.forest(
            entrances == null ? observations.pools() : entrances.toPlace,
            Regime.joined(past.history(), Regime.after(sound, past.foldedUntilMillis())),
            total,
            hints,
            past.links());
    if (!forest.isEmpty()) {
      pools.holdToReachable(forest.get(0), total);
    }
    shape = pools.shape();
    mix = mixFit(past, sound);
    restated = mix.restate(series.intervals());
    past = mix.restate(past);
    working = mix.restate(working);
    long[] starts = HistoryUpdater.startsMillis(series, past);
    long started = Arrays.stream(starts).min().orElse(Long.MIN_VALUE);
    boolean deployed =
        started > past.foldedUntilMillis() && !all.isEmpty() && all.get(0).endMillis() <= started;
    changes =
        forest.isEmpty() || series.intervals().isEmpty()
            ? null
            : new Changes(
                new Regime.Context(
                    forest.get(0),
                    hints,
                    shape.cores(),
                    deployed ? started : Long.MIN_VALUE,
                    false),
                past,
                working,
                Arrays.stream(starts));
    history =
        (changes == null ? past : changes.history())
            .with(health.troubles())
            .withLinks(forest.isEmpty() ? past.links() : forest.get(0).links());
  }

  /** Tasks can look like foreign work in a pool, so with no links remembered they are sought. */
  private ServiceHealth judge(Observations seen, TopologyHints declared, LoadHistory past) {
    ServiceHealth judged =
        ServiceHealth.of(seen, listeners.live, declared, past.troubles(), past.links());
    if (!past.links().isEmpty() || (!judged.troubled() && judged.outages().isEmpty())) {
      return judged;
    }
    List<ServiceInterval> window = series.intervals();
    return PoolTopology.forest(
            observations.pools(), window, ServiceInterval.sum(window), declared, Map.of())
        .stream()
        .findFirst()
        .map(PoolTopology::links)
        .filter(links -> !links.isEmpty())
        .map(links -> ServiceHealth.of(seen, listeners.live, declared, past.troubles(), links))
        .orElse(judged);
  }

  /** Cold replicas count: they show the mix as well as warm ones, and costs are only compared. */
  private MixFit mixFit(LoadHistory past, List<ServiceInterval> window) {
    return new MixFit(
        forest,
        Regime.joined(past.history(), Regime.after(window, past.foldedUntilMillis())),
        window,
        shape.sizes(),
        shape.cores());
  }

  /** The history, with the intervals that are about to leave the window folded in. */
  public LoadHistory remember(long windowMillis) {
    return mix.measured(folded(windowMillis), remembered);
  }

  private LoadHistory folded(long windowMillis) {
    if (changes == null || observations.lifetime()) {
      return history;
    }
    long changedMillis = changes.pendingMillis();
    long until = HistoryUpdater.foldableUntilMillis(series, history, changedMillis, windowMillis);
    if (until <= history.foldedUntilMillis()) {
      return history;
    }
    LoadHistory next =
        changedMillis != Long.MIN_VALUE && changedMillis <= until
            ? changes.followed(shape)
            : history;
    TimeAttribution times = changes.regime().all();
    List<ServiceInterval> kept = changes.regime().recent();
    List<ServiceInterval> asked = incidents.showingDemand(offered());
    return next.folding(
            times,
            kept.stream()
                .filter(interval -> interval.endMillis() <= until && !times.inSurge(interval))
                .toList(),
            until,
            incidents.goOn(series.intervals())
                ? ArrivalRate.sustained(times, asked)
                : ArrivalRate.peakPerSecond(times, asked, pools.statuses),
            history.outages().plus(observations, history.foldedUntilMillis(), until))
        .ignoringUntil(
            HistoryUpdater.incidentEndMillis(
                mix.restate(Regime.after(series.warmIntervals(), history.sinceMillis())),
                kept,
                until,
                windowMillis));
  }

  public ServiceFit fit() {
    List<ServiceInterval> window = series.intervals();
    ServiceInterval lately =
        ServiceInterval.sum(ServiceInterval.last(window, PoolStatus.LATELY_SECONDS));
    LoadHistory.Change change = changes == null ? history.change() : changes.change(shape);
    List<ServiceInterval> used = changes == null ? List.of() : changes.regime().present();
    long firstMillis =
        used.isEmpty()
            ? observations.lastScrapeMillis()
            : used.get(0).endMillis() - (long) (1000 * used.get(0).seconds());
    boolean ratesKnown = !observations.lifetime() || series.oldestStartMillis() != Long.MIN_VALUE;
    WarmUpFit warming = new WarmUpFit(series);
    Regime cold =
        changes == null ? null : warming.coldRegime(changes.regime(), incidents, pools.hints, mix);
    List<ServiceFit.Tree> trees = changes == null ? List.of() : trees(changes, cold);
    return new ServiceFit(
        shape.replicas(),
        Math.max(newestMillis(), observations.lastScrapeMillis()),
        observations.lifetime(),
        ratesKnown,
        window.isEmpty() ? 0 : window.get(window.size() - 1).seconds(),
        trees,
        change == null ? Math.min(firstMillis, history.firstMillis()) : change.atMillis(),
        change != null && newestMillis() - change.atMillis() < CHANGE_REPORTED_MILLIS
            ? change
            : null,
        changes == null
            ? null
            : changes.slowdown(
                ServiceInterval.sum(ServiceInterval.last(restated, PoolStatus.LATELY_SECONDS)),
                health.troubled()),
        changes == null
            ? null
            : warming.summary(changes.regime().all(), trees.get(0).model(), cold != null),
        List.copyOf(pools.unreportedSizes),
        observations.lifetime()
            ? Outages.NONE
            : history.outages().plus(observations, history.foldedUntilMillis(), Long.MAX_VALUE),
        ratesKnown ? lately.cpu().busy() / shape.cores() : Double.NaN,
        Throttling.ratio(series, newestMillis()),
        health,
        WindowTrace.of(
            observations, series, forest.isEmpty() ? PoolInfo.UNSEEN : forest.get(0).top().name()));
  }

  private List<ServiceFit.Tree> trees(Changes main, @Nullable Regime cold) {
    TreeFit.Present present =
        new TreeFit.Present(
            series,
            restated,
            incidents,
            pools.statuses,
            shape,
            pools.promptSizes,
            pools.hints,
            main.settledMillis());
    ForestFit fit = new ForestFit(present, history, mix, entrances, offered());
    return Stream.concat(
            Stream.of(fit.main(main, cold, newestMillis())),
            forest.stream().skip(1).map(fit::other))
        .toList();
  }

  /** The window at the present mix, with the records that arrived in place of those done. */
  private List<ServiceInterval> offered() {
    return entrances == null ? restated : mix.restate(listeners.offered);
  }

  private long newestMillis() {
    return series.intervals().isEmpty()
        ? observations.lastScrapeMillis()
        : series.intervals().get(series.intervals().size() - 1).endMillis();
  }
}
