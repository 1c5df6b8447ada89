package dev.poolsight.agent.decode.prometheus;

import dev.poolsight.agent.decode.prometheus.QueryResponse.Reading;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;

/**
 * A range query repeats a scrape at each step until the next one. Read as scrapes, the repeats
 * would look like stalls, each followed by a burst.
 */
final class RepeatedSteps {
  /** The steps at which anything of one target changed. */
  private static final class Changes {
    final NavigableSet<Long> millis = new TreeSet<>();
    boolean hasUptime;
    long usualGapMillis;

    void settle() {
      long[] times = millis.stream().mapToLong(Long::longValue).toArray();
      long[] gaps = new long[times.length - 1];
      Arrays.setAll(gaps, i -> times[i + 1] - times[i]);
      Arrays.sort(gaps);
      usualGapMillis = gaps.length == 0 ? 0 : gaps[gaps.length / 2];
    }

    /** Without an uptime, stillness for longer than usual may be real. */
    boolean isRepeat(long timeMillis) {
      long stillMillis =
          timeMillis - Objects.requireNonNullElse(millis.floor(timeMillis), timeMillis);
      return stillMillis > 0 && (hasUptime || stillMillis < usualGapMillis);
    }
  }

  private RepeatedSteps() {}

  /** The readings, which must be oldest first, less the repeats. */
  static List<Reading> removed(List<Reading> readings) {
    Map<List<Object>, Double> latest = new HashMap<>();
    Map<List<String>, Changes> targets = new HashMap<>();
    for (Reading reading : readings) {
      Double before = latest.put(List.of(reading.name().text(), reading.labels()), reading.value());
      if (before == null || Double.compare(before, reading.value()) != 0) {
        Changes changes = targets.computeIfAbsent(target(reading), unused -> new Changes());
        changes.millis.add(reading.timeMillis());
        changes.hasUptime |= reading.name().text().startsWith("process_uptime");
      }
    }
    targets.values().forEach(Changes::settle);
    return readings.stream()
        .filter(one -> !Objects.requireNonNull(targets.get(target(one))).isRepeat(one.timeMillis()))
        .toList();
  }

  private static List<String> target(Reading reading) {
    return List.of(
        reading.labels().getOrDefault("job", ""), reading.labels().getOrDefault("instance", ""));
  }
}
