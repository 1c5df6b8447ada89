package dev.poolsight.reporter;

/**
 * What a change was seen to do.
 *
 * @param ownFlow whether it hurt the pool's own callers, and not the service's requests
 * @param evidence the figures, for the log
 */
record Harm(Change change, boolean ownFlow, Kind kind, String evidence) {
  enum Kind {
    THROUGHPUT,
    LATENCY,
    FAILURES
  }
}
