package dev.poolsight.agent.recognise;

/**
 * One metric of the catalogue as the source of one fact.
 *
 * @param id stands for it in stored bytes; it does not depend on the rest of the catalogue
 * @param metric the metric's stem, for people
 * @param slot the fact's place in the entry's {@link Columns}
 * @param group sources of one group are alternatives: the best-ranked that is there speaks alone
 * @param partnerId the id of a timer's sum for its count and the reverse, otherwise 0
 */
public record MetricMapping(
    int id,
    Entry entry,
    String fact,
    String metric,
    Type type,
    int slot,
    int group,
    int rank,
    int partnerId) {

  /** How its values behave over time. */
  public enum Type {
    LEVEL,
    COUNTER,
    /** A total estimated from buckets. Unlike a counter it may fall without a restart. */
    MOMENT
  }
}
