package dev.poolsight.agent.source;

import dev.poolsight.agent.Printable;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.source.Dump.Series;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives untimed dumps a process and a time. The time comes from uptime, else from {@code
 * --interval}, else from HTTP {@code Date} headers. File times never space dumps, since copying
 * changes them and every rate would be wrong with no sign of it.
 */
final class DumpTimes {
  private static final int MAX_PROCESSES = 20_000;

  private record Key(long startMillis, Map<String, String> labels) {}

  private record Timed(Dump dump, String target, long timeMillis) {}

  private static final class Origin {
    final Set<Series> series;
    final boolean hasUptime;
    long startMillis = Sample.NO_TIME;
    long lastMillis = Sample.NO_TIME;
    @Nullable String name;

    Origin(Dump first) {
      this.series = Set.copyOf(first.samples.keySet());
      this.hasUptime = first.hasUptime();
    }
  }

  private final TargetSink targets;
  private final @Nullable Duration interval;
  private final PrintWriter progress;
  private final Map<Key, List<Origin>> processes = new HashMap<>();
  private final List<Origin> all = new ArrayList<>();
  private final Map<String, Origin> lastByStem = new HashMap<>();
  private boolean warned;

  DumpTimes(TargetSink targets, @Nullable Duration interval, PrintWriter progress) {
    this.targets = targets;
    this.interval = interval;
    this.progress = progress;
  }

  void send(List<Dump> dumps) {
    Map<Origin, List<Dump>> groups = new LinkedHashMap<>();
    List<Dump> clocksFirst = new ArrayList<>(dumps);
    clocksFirst.sort(
        Comparator.comparing((Dump dump) -> !dump.hasUptime())
            .thenComparing(dump -> dump.startMillis == Sample.NO_TIME)
            .thenComparingLong(dump -> dump.startMillis));
    for (Dump dump : clocksFirst) {
      Origin process = processOf(dump);
      if (process == null) {
        targets.dropped("too_large", "untimed dumps of over " + MAX_PROCESSES + " processes");
      } else if (process.hasUptime && !dump.hasUptime()) {
        targets.dropped("no_time", "a dump in " + quoted(dump) + " lacks the uptime; cut off?");
      } else {
        groups.computeIfAbsent(process, p -> new ArrayList<>()).add(dump);
      }
    }
    List<Timed> timed = new ArrayList<>();
    groups.forEach((process, group) -> place(process, group, timed));
    timed.sort(Comparator.comparingLong(Timed::timeMillis));
    timed.forEach(this::send);
  }

  private @Nullable Origin processOf(Dump dump) {
    Key key = new Key(dump.startMillis, dump.processLabels);
    boolean started = dump.startMillis != Sample.NO_TIME;
    if (started && !dump.hasUptime() && !processes.containsKey(key)) {
      // Go works its start time out from the boot time, which can slip by a second.
      Key slipped = new Key(dump.startMillis - 1000, dump.processLabels);
      key = processes.containsKey(slipped) ? slipped : key;
    }
    // With no clock at all, it may be the first part of a dump of any process.
    for (Origin known :
        started || dump.hasUptime() ? processes.getOrDefault(key, List.of()) : all) {
      if (started || dump.resembles(known.series)) {
        return known;
      }
    }
    if (all.size() == MAX_PROCESSES) {
      return null;
    }
    Origin process = new Origin(dump);
    processes.computeIfAbsent(key, k -> new ArrayList<>()).add(process);
    all.add(process);
    return process;
  }

  private void place(Origin process, List<Dump> group, List<Timed> timed) {
    dropCutLines(group);
    Map<Dump, Long> times = process.hasUptime ? byUptime(process, group) : without(process, group);
    process.lastMillis = times.values().stream().reduce(process.lastMillis, Math::max);
    String name = process.name != null ? process.name : name(process, group);
    process.name = name;
    times.forEach((dump, timeMillis) -> timed.add(new Timed(dump, name, timeMillis)));
  }

  private void dropCutLines(List<Dump> group) {
    for (Dump dump : group) {
      if (dump.doubtful != null && group.stream().anyMatch(dump::seemsCutBeside)) {
        Sample cut = dump.samples.remove(dump.doubtful);
        if (cut != null && ProcessClock.isUptime(cut.name())) {
          dump.uptimeMillis = Sample.NO_TIME;
        }
        targets.dropped("cut_off", "the last line of " + quoted(dump) + " seems cut off");
      }
    }
  }

  private static Map<Dump, Long> byUptime(Origin process, List<Dump> group) {
    if (process.startMillis == Sample.NO_TIME) {
      Dump last = group.stream().max(Comparator.comparingLong(d -> d.uptimeMillis)).orElseThrow();
      process.startMillis =
          last.startMillis != Sample.NO_TIME
              ? last.startMillis
              : last.savedMillis - Math.max(0, last.uptimeMillis);
    }
    Map<Dump, Long> times = new LinkedHashMap<>();
    for (Dump dump : group) {
      if (dump.hasUptime()) {
        times.put(dump, process.startMillis + dump.uptimeMillis);
      }
    }
    return times;
  }

  private Map<Dump, Long> without(Origin process, List<Dump> group) {
    Map<Dump, Double> counted = new HashMap<>();
    group.forEach(dump -> counted.put(dump, dump.counted()));
    group.sort(Comparator.comparingDouble(dump -> counted.getOrDefault(dump, 0.0)));
    Dump last = group.get(group.size() - 1);
    process.startMillis = last.startMillis;
    Map<Dump, Long> times = new LinkedHashMap<>();
    if (interval != null) {
      long timeMillis =
          process.lastMillis != Sample.NO_TIME
              ? process.lastMillis
              : last.savedMillis - group.size() * interval.toMillis();
      for (Dump dump : group) {
        timeMillis += interval.toMillis();
        times.put(dump, timeMillis);
      }
    } else if (group.stream().allMatch(dump -> dump.servedMillis != Sample.NO_TIME)) {
      group.forEach(dump -> times.put(dump, dump.servedMillis));
    } else {
      // After an earlier run of this process's dumps, one more would get an invented spacing.
      if (process.lastMillis == Sample.NO_TIME) {
        times.put(last, last.savedMillis);
      }
      group.stream().filter(dump -> !times.containsKey(dump)).forEach(this::leaveOut);
    }
    return times;
  }

  private void leaveOut(Dump dump) {
    targets.dropped("no_time", "a dump in " + quoted(dump) + " has no timestamps and no uptime");
    if (!warned) {
      warned = true;
      progress.println(
          "These dumps have no timestamps and no process_uptime_seconds, so the time between them"
              + " is unknown and only the latest is used. Give it with --interval, as in"
              + " --interval 60s.");
    }
  }

  /** A process that began after another of that name was last seen is that one, restarted. */
  private String name(Origin process, List<Dump> group) {
    String stem = commonStem(group);
    Origin earlier = lastByStem.put(stem, process);
    return earlier != null && earlier.name != null && earlier.lastMillis <= process.startMillis
        ? earlier.name
        : targets.newName(stem);
  }

  /** "orders" for orders-before and orders-after. */
  private static String commonStem(List<Dump> group) {
    List<String> stems = group.stream().map(dump -> dump.fileStem).sorted().toList();
    String first = stems.get(0);
    String last = stems.get(stems.size() - 1);
    if (first.equals(last)) {
      return first;
    }
    int length = 0;
    while (length < first.length() && last.startsWith(first.substring(0, length + 1))) {
      length++;
    }
    String common = first.substring(0, length).replaceFirst("[-_. ]+[^-_. ]*$", "");
    return common.length() < 2 ? first : common;
  }

  private void send(Timed timed) {
    targets.select(timed.target);
    for (Sample s : timed.dump.samples.values()) {
      if (!ProcessClock.isClock(s.name()) || targets.wants(s.name())) {
        targets.accept(
            new Sample(
                s.name(),
                s.resource(),
                s.labels(),
                s.value(),
                timed.timeMillis,
                s.startMillis(),
                s.delta(),
                s.unit(),
                s.format()));
      }
    }
  }

  private static String quoted(Dump dump) {
    return "'" + Printable.brief(dump.fileStem) + "'";
  }
}
