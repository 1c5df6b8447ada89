package dev.poolsight.testkit.sim;

import java.util.LinkedHashMap;
import java.util.Map;

/** The Prometheus text of one scrape, with each family's samples together. */
final class MetricText {
  private final long timeMillis;
  private final Map<String, StringBuilder> families = new LinkedHashMap<>();
  private String identity = "";

  MetricText(long timeMillis) {
    this.timeMillis = timeMillis;
  }

  /** Sets the labels that each sample begins with from now on. Call it before the first. */
  void identify(String key, String value, String furtherLabels) {
    identity = "{" + key + "=\"" + value + "\"" + furtherLabels;
  }

  @Override
  public String toString() {
    return String.join("", families.values());
  }

  void gauge(String name, String labels, double value) {
    sample(family(name, "gauge"), name, labels, Double.toString(value));
  }

  void counter(String name, String labels, double value) {
    sample(family(name, "counter"), name, labels, Double.toString(value));
  }

  void timer(String name, String labels, Timer timer) {
    StringBuilder family = family(name, timer.buckets.length > 0 ? "histogram" : "summary");
    long below = 0;
    for (int i = 0; i < timer.buckets.length; i++) {
      below += timer.buckets[i];
      boolean last = i == Timer.BOUNDS_SECONDS.length;
      String bound = last ? "+Inf" : Double.toString(Timer.BOUNDS_SECONDS[i]);
      sample(family, name + "_bucket", labels + label("le", bound), Long.toString(below));
    }
    sample(family, name + "_count", labels, Long.toString(timer.count));
    sample(family, name + "_sum", labels, Double.toString(Math.rint(timer.sumSeconds * 1e9) / 1e9));
  }

  /** One series of a summary that has no timer behind it. */
  void summaryPart(String name, String suffix, String labels, String value) {
    sample(family(name, "summary"), name + suffix, labels, value);
  }

  private StringBuilder family(String name, String type) {
    return families.computeIfAbsent(
        name, n -> new StringBuilder("# TYPE " + n + " " + type + "\n"));
  }

  private void sample(StringBuilder family, String name, String labels, String value) {
    family.append(name).append(identity).append(labels).append("} ");
    family.append(value).append(' ').append(timeMillis).append('\n');
  }

  static String label(String key, String value) {
    return "," + key + "=\"" + value + "\"";
  }
}
