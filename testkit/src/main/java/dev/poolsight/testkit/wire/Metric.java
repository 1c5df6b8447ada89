package dev.poolsight.testkit.wire;

import dev.poolsight.testkit.wire.Exposition.Family;
import dev.poolsight.testkit.wire.Exposition.Line;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One label set of a family, with the lines of a summary or a histogram folded into one. */
final class Metric {
  final String name;
  final String type;
  final Map<String, String> labels;

  /** The value, or the sum of a summary or a histogram. */
  double value;

  double count;

  /** Counts up to each bound, or the values of quantiles. */
  final TreeMap<Double, Double> parts = new TreeMap<>();

  Metric(String name, String type, Map<String, String> labels) {
    this.name = name;
    this.type = type;
    this.labels = labels;
  }

  static List<Metric> of(Exposition scrape) {
    return scrape.families().stream().flatMap(family -> of(family).stream()).toList();
  }

  static List<Metric> of(Family family) {
    Map<Map<String, String>, Metric> metrics = new LinkedHashMap<>();
    for (Line line : family.lines()) {
      Map<String, String> labels = new TreeMap<>(line.labels());
      String part =
          switch (family.type()) {
            case "histogram" -> labels.remove("le");
            case "summary" -> labels.remove("quantile");
            default -> null;
          };
      Metric metric =
          metrics.computeIfAbsent(labels, l -> new Metric(family.name(), family.type(), l));
      if (part != null) {
        metric.parts.put(Exposition.number(part), line.value());
      } else if (line.name().equals(family.name() + "_count")) {
        metric.count = line.value();
      } else {
        metric.value = line.value();
      }
    }
    return List.copyOf(metrics.values());
  }

  boolean isTimer() {
    return type.equals("summary") || type.equals("histogram");
  }

  /** Micrometer's LongTaskTimer is typed as a timer, but its count and sum are levels. */
  boolean isLongTaskTimer() {
    return isTimer() && name.endsWith("_active_seconds");
  }

  boolean isCumulative() {
    return type.equals("counter") || (isTimer() && !isLongTaskTimer());
  }

  /** The count of each bucket by itself, in order, the overflow last. */
  double[] bucketCounts() {
    double[] counts = parts.values().stream().mapToDouble(Double::doubleValue).toArray();
    for (int i = counts.length - 1; i > 0; i--) {
      counts[i] -= counts[i - 1];
    }
    return counts;
  }

  List<Double> finiteBounds() {
    return parts.keySet().stream().filter(Double::isFinite).toList();
  }
}
