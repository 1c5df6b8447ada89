package dev.poolsight.agent.source;

import dev.poolsight.agent.decode.Sample;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One scrape that was saved without timestamps. Unknown times are {@link Sample#NO_TIME}. */
final class Dump {
  record Series(String name, Map<String, String> resource, Map<String, String> labels) {
    static Series of(Sample sample) {
      return new Series(sample.name(), sample.resource(), sample.labels());
    }
  }

  final String fileStem;
  final long savedMillis;
  final Map<Series, Sample> samples = new LinkedHashMap<>();
  long servedMillis = Sample.NO_TIME;
  long startMillis = Sample.NO_TIME;
  long uptimeMillis = Sample.NO_TIME;
  Map<String, String> processLabels = Map.of();

  /** The series on a last line that had no line end. */
  @Nullable Series doubtful;

  Dump(String fileStem, long savedMillis) {
    this.fileStem = fileStem;
    this.savedMillis = savedMillis;
  }

  void add(Series series, Sample sample) {
    samples.put(series, sample);
    // A clock that may have lost digits would misplace the whole dump.
    if (ProcessClock.isClock(sample.name()) && !(series.equals(doubtful) && looksCut(sample))) {
      processLabels = sample.labels();
      if (ProcessClock.isStart(sample.name())) {
        startMillis = ProcessClock.millis(sample);
      } else {
        uptimeMillis = ProcessClock.millis(sample);
      }
    }
  }

  private static boolean looksCut(Sample clock) {
    return ProcessClock.isStart(clock.name()) && clock.value() < 1e9;
  }

  boolean hasUptime() {
    return uptimeMillis != Sample.NO_TIME;
  }

  /** Whether it has at least half of its series, or of those, in common with them. */
  boolean resembles(Set<Series> others) {
    long shared = samples.keySet().stream().filter(others::contains).count();
    return 2 * shared >= Math.min(samples.size(), others.size());
  }

  /** Grows with the life of a process, so it orders dumps that nothing else does. */
  double counted() {
    return samples.values().stream()
        .filter(sample -> isCounter(sample.name()) && Double.isFinite(sample.value()))
        .mapToDouble(Sample::value)
        .sum();
  }

  /**
   * Whether another dump of the process suggests that the unterminated last line was cut. By itself
   * such a line proves nothing: shells and editors often take the last line end off.
   */
  boolean seemsCutBeside(Dump other) {
    Sample mine = samples.get(doubtful);
    Sample theirs = other.samples.get(doubtful);
    if (mine == null || theirs == null || Double.compare(mine.value(), theirs.value()) == 0) {
      return false;
    }
    Series theirLast = other.samples.keySet().stream().reduce((a, b) -> b).orElseThrow();
    if (!samples.containsKey(theirLast)) {
      return true;
    }
    if (isCounter(mine.name())) {
      return counted() - mine.value() > other.counted() - theirs.value()
          && mine.value() < theirs.value();
    }
    return digits(theirs.value()).startsWith(digits(mine.value()));
  }

  private static String digits(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : "NaN";
  }

  private static boolean isCounter(String name) {
    return name.endsWith("_total") || name.endsWith("_count") || name.endsWith("_sum");
  }
}
