package dev.poolsight.testkit.sim;

/**
 * How a process warms up. Requests make its code hot, a compiler thread that shares the cores with
 * them works through that code, and the hottest goes first.
 *
 * @param costRatio how many times the processor time a request takes before anything is compiled
 * @param requests after this many, about two thirds of the code has become hot
 * @param compileSeconds the processor time that compiling all of it takes
 * @param reported whether the process exports its compilation time
 */
public record ColdStart(
    double costRatio, double requests, double compileSeconds, boolean reported) {

  /** A process that starts warm. */
  public static final ColdStart NONE = new ColdStart(1, 1, 0, false);
}
