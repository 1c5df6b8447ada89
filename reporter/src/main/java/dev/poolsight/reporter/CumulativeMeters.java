package dev.poolsight.reporter;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.cumulative.CumulativeDistributionSummary;
import io.micrometer.core.instrument.cumulative.CumulativeTimer;
import io.micrometer.core.instrument.distribution.DistributionStatisticConfig;
import io.micrometer.core.instrument.distribution.Histogram;
import io.micrometer.core.instrument.distribution.NoopHistogram;
import io.micrometer.core.instrument.distribution.TimeWindowFixedBoundaryHistogram;
import io.micrometer.core.instrument.distribution.pause.PauseDetector;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Micrometer's cumulative meters let their buckets decay. In these the buckets accumulate too. */
final class CumulativeMeters {
  private static final Duration NEVER = Duration.ofDays(20 * 365);

  private CumulativeMeters() {}

  static final class Timer extends CumulativeTimer {
    Timer(Meter.Id id, Clock clock, DistributionStatisticConfig config, PauseDetector pauses) {
      super(id, clock, config, pauses, TimeUnit.MILLISECONDS, buckets(clock, config));
    }
  }

  static final class Summary extends CumulativeDistributionSummary {
    Summary(Meter.Id id, Clock clock, DistributionStatisticConfig config, double scale) {
      super(id, clock, config, scale, buckets(clock, config));
    }
  }

  private static Histogram buckets(Clock clock, DistributionStatisticConfig config) {
    if (!config.isPublishingHistogram()) {
      return NoopHistogram.INSTANCE;
    }
    DistributionStatisticConfig lasting =
        DistributionStatisticConfig.builder().expiry(NEVER).bufferLength(1).percentiles().build();
    return new TimeWindowFixedBoundaryHistogram(clock, lasting.merge(config), true);
  }
}
