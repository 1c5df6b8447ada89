package dev.poolsight.agent.source;

import dev.poolsight.agent.decode.Sample;

/** The metrics that say which process a scrape is of, and when it was taken. */
final class ProcessClock {
  private ProcessClock() {}

  static boolean isClock(String name) {
    return isStart(name) || isUptime(name);
  }

  static boolean isStart(String name) {
    return name.equals("process_start_time_seconds") || name.equals("process_start_time");
  }

  static boolean isUptime(String name) {
    return name.equals("process_uptime_seconds")
        || name.equals("process_uptime_milliseconds")
        || name.equals("base_jvm_uptime_seconds");
  }

  /** The reading of a start time or an uptime, or {@link Sample#NO_TIME} if it is absurd. */
  static long millis(Sample clock) {
    // A start time with no unit in its name is a date of our times in only one of the two.
    boolean seconds =
        isStart(clock.name()) ? clock.value() < 1e11 : clock.name().endsWith("_seconds");
    double millis = seconds ? clock.value() * 1000 : clock.value();
    return millis >= 0 && millis < 1e13 ? Math.round(millis) : Sample.NO_TIME;
  }
}
