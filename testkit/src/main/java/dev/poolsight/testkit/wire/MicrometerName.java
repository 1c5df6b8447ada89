package dev.poolsight.testkit.wire;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What Micrometer called a meter before its Prometheus registry respelt it.
 *
 * @param scale turns the Prometheus value into the unit of the OTLP and Influx registries
 */
record MicrometerName(String snakeCase, String unit, double scale) {
  private static final Pattern UNIT =
      Pattern.compile("(.+)_(seconds|bytes|threads|tasks|ns|ms|files|classes|sessions|buffers)");

  static MicrometerName of(Metric metric) {
    String name =
        metric.type.equals("counter") ? metric.name.replaceFirst("_total$", "") : metric.name;
    if (name.matches("tomcat_connections_.*_connections")) {
      return new MicrometerName(name.replaceFirst("_connections$", ""), "connections", 1);
    }
    Matcher suffix = UNIT.matcher(name);
    if (!suffix.matches()) {
      return new MicrometerName(name, "", 1);
    }
    return suffix.group(2).equals("seconds")
        ? new MicrometerName(suffix.group(1), "milliseconds", 1000)
        : new MicrometerName(suffix.group(1), suffix.group(2), 1);
  }

  /** Only the Prometheus registry makes a gauge of its own from a timer's maximum. */
  static boolean isTimerMax(Metric metric) {
    return metric.name.endsWith("_seconds_max");
  }

  String dotted() {
    return snakeCase.replace('_', '.');
  }
}
