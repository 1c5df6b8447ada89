package dev.poolsight.agent.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the page plots: the prediction over a range of loads, what was seen, and the window in time.
 */
public record Curves(List<Point> predicted, List<Point> observed, List<SeriesPoint> series) {

  public Curves(List<Point> predicted, List<Point> observed) {
    this(predicted, observed, List.of());
  }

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
