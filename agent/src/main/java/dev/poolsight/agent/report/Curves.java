package dev.poolsight.agent.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the page plots: the prediction over a range of loads, and what was seen. */
public record Curves(List<Point> predicted, List<Point> observed) {
  /**
   * Throughput and latency at one load. The latency leaves out the wait for a request thread, as
   * request timers do. The band is the 90% interval, on predicted points only.
   */
  public record Point(
      double loadPerSecond,
      double throughputPerSecond,
      @Nullable Double lowPerSecond,
      @Nullable Double highPerSecond,
      @Nullable Double latencySeconds) {}
}
