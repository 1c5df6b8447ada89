package dev.poolsight.agent.report;

/** How a service stands. */
public enum State {
  LEARNING,
  OK,
  AT_RISK,
  SATURATED,
  STALE
}
