package dev.poolsight.benchmarks.scorecard;

/** What limits a simulated service, or what makes it hard to read. */
public enum Shape {
  CONNECTIONS,
  THREADS,
  BALANCED,
  CORES,
  QUOTA,
  LOCK,
  HIDDEN_SERVERS,
  CONTENTION,
  TWO_POOLS,
  MIXED_ENDPOINTS,
  SHORT_QUERIES,
  NO_TIMERS,
  SLOW_REPLICA,
  PAUSES,
  VIRTUAL_THREADS,
  PIPELINE
}
