package dev.poolsight.testkit.wire;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns one target's cumulative metrics into what happened since the scrape before. */
final class Steps {
  private final Map<List<Object>, Metric> previous = new HashMap<>();

  Metric delta(Metric now) {
    if (!now.isCumulative()) {
      return now;
    }
    Metric before = previous.put(List.of(now.name, now.labels), now);
    if (before == null
        || before.count > now.count
        || (!now.isTimer() && before.value > now.value)) {
      return now;
    }
    Metric delta = new Metric(now.name, now.type, now.labels);
    delta.value = now.value - before.value;
    delta.count = now.count - before.count;
    boolean buckets = now.type.equals("histogram");
    now.parts.forEach(
        (key, value) ->
            delta.parts.put(key, buckets ? value - before.parts.getOrDefault(key, 0.0) : value));
    return delta;
  }
}
