package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import java.util.List;
import java.util.Map;

/** Scripted scrapes, with the time of their main tree shared out. */
public record Attributed(
    ServiceSeries series, List<ServiceInterval> intervals, TimeAttribution times) {
  public static Attributed of(Scraped scraped) {
    return of(scraped.observations());
  }

  public static Attributed of(Observations observations) {
    ServiceSeries series = ServiceSeries.of(observations);
    List<ServiceInterval> intervals = series.intervals();
    PoolTopology main =
        PoolTopology.forest(
                observations.pools(),
                intervals,
                ServiceInterval.sum(intervals),
                Scraped.NO_HINTS,
                Map.of())
            .get(0);
    return new Attributed(
        series, intervals, new TimeAttribution(main, intervals, Scraped.NO_HINTS));
  }

  /** Requests of this length, on 200 threads. */
  public static String requests(double perSecond, double seconds) {
    return " web.size=200 requests=" + perSecond + " request_seconds=" + perSecond * seconds;
  }

  /** A pool of 10 connections, with its timer. */
  public static String borrows(double perSecond, double busy) {
    return " db.size=10 db.completions=" + perSecond + " db.hold_seconds=" + busy;
  }

  /** From 50 to 100 a second and back, every two minutes. */
  public static double wave(int seconds) {
    return 75 + 25 * Math.sin(2 * Math.PI * seconds / 120);
  }
}
