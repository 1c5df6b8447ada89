package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.series.Usage;

/** The cores have no time to spare. Processor time is exact, so one interval is proof of itself. */
final class FullCores implements Symptom {
  @Override
  public double surprise(Flow flow, int start, int index) {
    FlowSample now = flow.at(index);
    return now.busy() >= Usage.FULL_RATIO * now.size() ? Episode.SIGNIFICANT_NATS : ABSENT;
  }

  @Override
  public boolean lasted(Episode episode) {
    return episode.spans(Queueing.MIN_SECONDS);
  }
}
