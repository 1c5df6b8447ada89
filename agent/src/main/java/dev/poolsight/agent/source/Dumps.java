package dev.poolsight.agent.source;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.source.Dump.Series;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Splits samples that have no time into dumps, and holds them until they can be put in order. */
final class Dumps {
  /** About 60 MB. Beyond it, dumps are ordered in runs of this size. */
  private static final int MAX_HELD_SAMPLES = 300_000;

  private final TargetSink targets;
  private final DumpTimes times;
  private final List<Dump> held = new ArrayList<>();
  private int heldSamples;
  private Dump current = new Dump("", 0);
  private @Nullable Series previous;

  Dumps(TargetSink targets, DumpTimes times) {
    this.targets = targets;
    this.times = times;
  }

  void beginFile(String stem, long savedMillis) {
    current = new Dump(stem, savedMillis);
  }

  void servedAt(long timeMillis) {
    current.servedMillis = timeMillis;
  }

  void add(Sample sample, boolean unterminated) {
    Series series = Series.of(sample);
    // A scrape has each series once. A line that is merely doubled does not start another.
    if (current.samples.containsKey(series) && !series.equals(previous)) {
      endDump();
    }
    previous = series;
    if (current.samples.size() >= MAX_HELD_SAMPLES) {
      targets.dropped("too_large", "an untimed dump has over " + MAX_HELD_SAMPLES + " series");
      return;
    }
    if (unterminated) {
      current.doubtful = series;
    }
    current.add(series, sample);
  }

  void endDump() {
    if (current.samples.isEmpty()) {
      return;
    }
    held.addAll(byProcess(current));
    heldSamples += current.samples.size();
    current = new Dump(current.fileStem, current.savedMillis);
    if (heldSamples >= MAX_HELD_SAMPLES) {
      flush();
    }
  }

  void flush() {
    times.send(held);
    held.clear();
    heldSamples = 0;
  }

  /** Several uptimes in one dump mean several processes, told apart by the labels of those. */
  private static Collection<Dump> byProcess(Dump dump) {
    Set<String> keys = dump.processLabels.keySet();
    long processes =
        dump.samples.keySet().stream()
            .filter(series -> ProcessClock.isClock(series.name()))
            .map(Series::labels)
            .distinct()
            .count();
    if (processes < 2) {
      return List.of(dump);
    }
    Map<List<String>, Dump> parts = new LinkedHashMap<>();
    dump.samples.forEach(
        (series, sample) -> {
          List<String> process =
              keys.stream().map(k -> sample.labels().getOrDefault(k, "")).toList();
          Dump part =
              parts.computeIfAbsent(process, p -> new Dump(dump.fileStem, dump.savedMillis));
          part.servedMillis = dump.servedMillis;
          part.doubtful = dump.doubtful;
          part.add(series, sample);
        });
    return parts.values();
  }
}
