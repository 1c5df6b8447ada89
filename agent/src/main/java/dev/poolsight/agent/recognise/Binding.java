package dev.poolsight.agent.recognise;

import dev.poolsight.agent.decode.Sample;
import java.util.List;

/**
 * What to do with samples of one exact name.
 *
 * @param fact bindings of one entry and fact are alternatives: the first that matches is taken
 * @param sources one; or one for each {@link RequestOutcome}; or for buckets the three {@link
 *     HistogramMoments}
 * @param spelling which of the stem's spellings the name is
 * @param unitsPerSecond the unit that the name states, or NaN
 */
record Binding(
    Entry entry,
    String fact,
    Selector selector,
    Part part,
    List<MetricMapping> sources,
    boolean byOutcome,
    int spelling,
    double unitsPerSecond) {

  boolean matches(Sample sample) {
    return selector.matches(sample) && !isRateOfContainer(sample);
  }

  /** Under the stem of cAdvisor's counter of seconds, the Collector sends a gauge of cores. */
  private boolean isRateOfContainer(Sample sample) {
    return part == Part.TIME
        && entry.isContainer()
        && sample.name().equals(selector.stem())
        && Double.isNaN(unitsPerSecond)
        && Double.isNaN(selector.unitsPerSecond())
        && Double.isNaN(TimeUnits.perSecond(sample.unit()));
  }

  /** What the sample's value is. */
  enum Part {
    NUMBER,
    TIME,
    BUCKET
  }
}
