package dev.poolsight.agent.result;

import static dev.poolsight.agent.assess.Formats.known;
import static dev.poolsight.agent.assess.Formats.knownCount;
import static dev.poolsight.agent.assess.Formats.rounded;

import dev.poolsight.agent.advise.Conditions;
import dev.poolsight.agent.advise.Recommendation;
import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.ConsumerOutlook;
import dev.poolsight.agent.assess.PoolForecast;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.nested.LayerResult;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The pools' entries in a report. */
public final class PoolReports {
  private PoolReports() {}

  public static PoolReport.Advice advice(PoolInfo pool, int size, Recommendation advised) {
    Sizes.Size need = advised.need();
    return new PoolReport.Advice(
        need.low(),
        need.high(),
        need.needed(),
        need.floor(),
        known(advised.gain().assuredRatio()),
        need.reason().name().toLowerCase(Locale.ROOT),
        pool.settingFor(advised.size()),
        advised.safeToApply(),
        advised.explanation(),
        advised.benefit() == null ? null : advised.benefit().name().toLowerCase(Locale.ROOT),
        advised.isTrial(size) ? Boolean.TRUE : null);
  }

  static PoolReport of(
      Assessment service, Conditions.Pool listed, @Nullable Recommendation advised) {
    Integer size = listed.size() > 0 ? listed.size() : null;
    Integer advisedSize = advised == null ? null : advised.size();
    PoolReport.Advice advice =
        advised == null ? null : advice(listed.info(), listed.size(), advised);
    AssessedPool pool = service.find(listed.name());
    if (pool == null) {
      return PoolReport.unseen(listed.name(), listed.info().kind(), size, advisedSize, advice);
    }
    PoolForecast forecast = new PoolForecast(service, pool);
    Station station = pool.station();
    Solution solution = pool.tree().solution();
    LayerResult scores = forecast.scores();
    PoolForecast.Queue queue = forecast.queue();
    Link link = pool.fit().link();
    boolean rates = service.fit().ratesKnown();
    boolean timed = rates || (pool.fit().holdSeconds() > 0 && pool.info().holdTruncated());
    return new PoolReport(
        pool.name(),
        pool.info().kind(),
        pool.parent(),
        size,
        station == null ? null : known(station.visits()),
        known(forecast.ownSeconds()),
        forecast.stable(),
        known(forecast.effScore(scores)),
        solution == null
            ? null
            : known(solution.elasticities().getOrDefault(Station.Id.pool(pool.name()), Double.NaN)),
        advisedSize,
        new PoolReport.Observed(
            rates ? known(pool.fit().perSecond()) : null,
            known(pool.status().utilisation()),
            known(pool.status().waiting()),
            timed ? known(pool.fit().holdSeconds()) : null,
            timed ? known(pool.fit().waitSeconds()) : null,
            known(forecast.variability())),
        queue == null
            ? null
            : new PoolReport.Predicted(
                rounded(queue.utilisation()),
                known(queue.secondsPerRequest()),
                known(queue.waitSeconds()),
                known(queue.waitP99Seconds()),
                known(queue.rejectionProbability()),
                known(queue.unstableAbovePerSecond()),
                queue.sharingSavesSlots(),
                scores == null ? null : known(scores.normalUtilisation()),
                scores == null ? null : known(scores.effectiveUtilisation())),
        advice,
        consumer(ConsumerOutlook.of(service, pool)),
        link == null ? null : LinkReports.of(link));
  }

  private static PoolReport.@Nullable Consumer consumer(@Nullable ConsumerOutlook outlook) {
    return outlook == null
        ? null
        : new PoolReport.Consumer(
            known(Math.rint(outlook.lag().records())),
            outlook.service().fit().ratesKnown() ? known(outlook.lag().arrivalsPerSecond()) : null,
            known(outlook.drainSeconds()),
            knownCount(outlook.partitions()),
            known(outlook.effectiveThreads()),
            knownCount(outlook.neededPartitions()),
            outlook.lag().stuckThreads());
  }
}
