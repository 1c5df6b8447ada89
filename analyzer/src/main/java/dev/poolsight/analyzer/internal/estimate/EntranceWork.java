package dev.poolsight.analyzer.internal.estimate;

import static dev.poolsight.analyzer.internal.math.Unknown.orZero;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import org.jspecify.annotations.Nullable;

/**
 * Each entrance's part of the work that is counted as requests, and the station that stands for it.
 */
record EntranceWork(Listeners listeners) {
  /** The mix is that of the last minute if it differs by this many standard errors from before. */
  private static final double NEW_MIX_SIGMAS = 3;

  private static final double MIX_SECONDS = 60;

  /** The variance of a mean hold, in those of as many exponential ones. Real holds vary more. */
  private static final double DISPERSION = 1.5;

  /** One entrance's work, in one replica. */
  record Work(double perSecond, double busy) {}

  /** Null while it has done too little to time, or does nothing of late. */
  @Nullable Station station(
      PoolInfo pool, double size, ServiceInterval total, double unhinderedShare) {
    Work work = work(total, pool);
    double count = work.perSecond * total.replicaSeconds();
    ServiceInterval window = ServiceInterval.sum(listeners.offered);
    ServiceInterval lately =
        ServiceInterval.sum(ServiceInterval.last(listeners.offered, MIX_SECONDS));
    double usual = share(window, pool);
    boolean moved =
        Math.abs(share(lately, pool) - usual) > NEW_MIX_SIGMAS * usual * shareError(lately, usual);
    ServiceInterval mix = moved ? lately : window.requests().completions() > 0 ? window : total;
    double share = share(mix, pool);
    if (!(count >= ServiceFit.LEAST_COMPLETIONS && share > 0 && work.busy > 0)) {
      return null;
    }
    double error = Math.hypot(Math.sqrt(DISPERSION / count), shareError(mix, share));
    return new Station(
        Station.Id.pool(pool.name()),
        null,
        size >= 1 ? size : Double.POSITIVE_INFINITY,
        0,
        share,
        work.busy / work.perSecond * unhinderedShare,
        1,
        0,
        error,
        error);
  }

  /** The share of all holds that was not spent waiting for a pool or a core. */
  static double unhinderedShare(TimeAttribution times, Network fitted) {
    ServiceInterval total = times.total();
    PoolInfo all = times.topology().top();
    double waiting =
        times.workPerSecond(total)
            * (times.ownSeconds(total, all)
                - NetworkFit.ownSeconds(times, total, all, fitted.first(Station.Kind.CPU)));
    for (PoolInfo child : times.children(all)) {
      Station station = fitted.findPool(child.name());
      waiting += station == null ? 0 : station.heldRatio() * times.servedWaiting(total, child);
    }
    double share = 1 - waiting / times.busy(total, all);
    return share > 0 ? Math.min(1, share) : 1;
  }

  /** The server's is whatever the listeners' is not, so that probes and scrapes are no part. */
  Work work(ServiceInterval interval, PoolInfo pool) {
    if (pool.role() == PoolInfo.Role.CONSUMER) {
      return ofListener(interval, pool.name());
    }
    double perSecond = orZero(interval.requests().perSecond());
    double busy = orZero(interval.requests().busy());
    for (String listener : listeners.countedNames) {
      Work own = ofListener(interval, listener);
      perSecond -= own.perSecond;
      busy -= own.busy;
    }
    return perSecond * interval.replicaSeconds() >= 0.5 && busy > 0
        ? new Work(perSecond, busy)
        : new Work(0, 0);
  }

  private static Work ofListener(ServiceInterval interval, String pool) {
    Usage own = interval.pool(pool);
    double covered = own.seconds() / interval.requests().seconds();
    return new Work(orZero(own.perSecond() * covered), orZero(own.busy() * covered));
  }

  private double share(ServiceInterval interval, PoolInfo pool) {
    return work(interval, pool).perSecond / interval.requests().perSecond();
  }

  /** The binomial's, as a share of the share. */
  private static double shareError(ServiceInterval interval, double share) {
    return Math.sqrt(Math.max(0, 1 - share) / (share * interval.requests().completions()));
  }
}
