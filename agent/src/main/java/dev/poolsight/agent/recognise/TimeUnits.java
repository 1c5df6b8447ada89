package dev.poolsight.agent.recognise;

import java.util.List;

/** The words for units of time. */
final class TimeUnits {
  /** The units that registries append to a name. Their order is stored, so only append. */
  static final List<String> SUFFIXES =
      List.of(
          "seconds", "milliseconds", "microseconds", "nanoseconds", "ms", "ns", "millis", "nanos");

  private TimeUnits() {}

  /** How many of the unit make a second, or NaN when it is no unit of time. */
  static double perSecond(String unit) {
    return switch (unit) {
      case "s", "seconds", "second", "sec" -> 1;
      case "ms", "milliseconds", "millisecond", "millis" -> 1e3;
      case "us", "\u00b5s", "microseconds", "microsecond", "micros" -> 1e6;
      case "ns", "nanoseconds", "nanosecond", "nanos" -> 1e9;
      case "min", "minutes" -> 1.0 / 60;
      case "h", "hours" -> 1.0 / 3600;
      default -> Double.NaN;
    };
  }
}
