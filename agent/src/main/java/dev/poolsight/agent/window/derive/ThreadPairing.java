package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.window.derive.DerivedMeasures.Part;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds which client belongs to which of a listener's threads. No label joins them: a timer is
 * named for its listener, and a client for its group, which several listeners may share. But a
 * listener makes its clients one after another, so they are a run of numbers, and the right run
 * counts the same records, or is busy at the same times.
 */
final class ThreadPairing {
  /** The last number in a name, as in {@code events-0} or {@code app-StreamThread-1-consumer}. */
  private static final Pattern NUMBERED = Pattern.compile("(.+)-(\\d{1,6})((?:-[a-z]+)*)");

  /** Series that differ by more than this share of their sum are not the same work. */
  private static final double MAX_DISTANCE = 0.35;

  /** Between runs that fit equally well, the other measure and then the name decide. */
  private static final double TIE_BREAK = 0.05;

  /** One thread, as its timer, its client or both show it. */
  record Pair(@Nullable Part timer, @Nullable Part client) {}

  /** The threads of one pool, and the part whose entry describes it. */
  record Group(String name, Part lead, List<Pair> threads) {}

  private record Run(String listener, String group, int offset, double distance) {}

  private final Map<String, NavigableMap<Integer, Part>> timers = new TreeMap<>();
  private final Map<String, NavigableMap<Integer, Part>> clients = new TreeMap<>();

  private ThreadPairing(List<Part> parts) {
    for (Part part : parts) {
      boolean timer = part.unit().entry.slot("polled") < 0;
      int last = part.facts().length() - 1;
      // A container that was stopped and started again leaves its old clients in the window.
      if (timer || part.at("assigned", last) >= 0 || part.at("polled", last) >= 0) {
        Matcher name = NUMBERED.matcher(part.unit().pool);
        boolean numbered = name.matches();
        (timer ? timers : clients)
            .computeIfAbsent(
                numbered ? name.group(1) + name.group(3) : part.unit().pool, key -> new TreeMap<>())
            .put(numbered ? Integer.parseInt(name.group(2)) : -1, part);
      }
    }
  }

  /** The listeners, and then the clients that belong to none and have had something to read. */
  static List<Group> groups(List<Part> parts) {
    return new ThreadPairing(parts).groups();
  }

  private List<Group> groups() {
    Map<String, NavigableMap<Integer, Pair>> paired = new TreeMap<>();
    List<Run> taken = new ArrayList<>();
    Set<String> matched = new HashSet<>();
    for (Run run : candidates()) {
      NavigableMap<Integer, Part> own = timers.getOrDefault(run.listener, new TreeMap<>());
      NavigableMap<Integer, Part> free = clients.getOrDefault(run.group, new TreeMap<>());
      if (own.keySet().stream().allMatch(index -> free.containsKey(index + run.offset))
          && matched.add(run.listener)) {
        NavigableMap<Integer, Pair> threads = new TreeMap<>();
        own.forEach(
            (index, timer) -> threads.put(index, new Pair(timer, free.remove(index + run.offset))));
        paired.put(run.listener, threads);
        taken.add(run);
      }
    }
    // An observed listener has no timer for a thread that has had no record.
    for (Run run : taken) {
      NavigableMap<Integer, Pair> threads = paired.getOrDefault(run.listener, new TreeMap<>());
      NavigableMap<Integer, Part> free = clients.getOrDefault(run.group, new TreeMap<>());
      for (int index = 0; ; index++) {
        Part client = free.get(index + run.offset);
        if (client != null && (index < threads.lastKey() || !client.shows("assigned"))) {
          threads.put(index, new Pair(null, free.remove(index + run.offset)));
        } else if (index >= threads.lastKey()) {
          break;
        }
      }
    }
    List<Group> groups = new ArrayList<>();
    timers.forEach(
        (name, own) ->
            groups.add(
                new Group(
                    name,
                    own.firstEntry().getValue(),
                    paired.containsKey(name)
                        ? List.copyOf(paired.get(name).values())
                        : own.values().stream().map(timer -> new Pair(timer, null)).toList())));
    // Beside a busy listener that found no clients, they would count its records a second time.
    boolean unclaimed =
        timers.entrySet().stream()
            .filter(listener -> !matched.contains(listener.getKey()))
            .flatMap(listener -> listener.getValue().values().stream())
            .anyMatch(timer -> timer.shows("completions"));
    clients.forEach(
        (name, own) -> {
          if (!unclaimed
              && own.values().stream()
                  .anyMatch(one -> one.shows("assigned") || one.shows("polled"))) {
            groups.add(
                new Group(
                    name,
                    own.firstEntry().getValue(),
                    own.values().stream().map(client -> new Pair(null, client)).toList()));
          }
        });
    return groups;
  }

  /** Every run of clients that could be a listener's, the best first. */
  private List<Run> candidates() {
    List<Run> runs = new ArrayList<>();
    boolean only = timers.size() == 1 && clients.size() == 1;
    timers.forEach(
        (listener, own) ->
            clients.forEach(
                (group, free) -> {
                  boolean named = only || group.equals(listener) || group.endsWith("-" + listener);
                  for (int first : free.keySet()) {
                    int offset = first - own.firstKey();
                    double distance = distance(own, free, offset);
                    if (distance < (named ? Double.POSITIVE_INFINITY : MAX_DISTANCE)) {
                      runs.add(
                          new Run(listener, group, offset, distance + (named ? 0 : TIE_BREAK)));
                    }
                  }
                }));
    runs.sort(Comparator.comparingDouble(Run::distance));
    return runs;
  }

  /** Counts differ for batches, and not every client tells its busy time, so either will do. */
  private static double distance(Map<Integer, Part> own, Map<Integer, Part> free, int offset) {
    if (!own.keySet().stream().allMatch(index -> free.containsKey(index + offset))) {
      return Double.POSITIVE_INFINITY;
    }
    Difference counts = new Difference();
    Difference times = new Difference();
    own.forEach(
        (index, timer) -> {
          Part client = free.get(index + offset);
          for (int span = 0; client != null && span < timer.facts().length(); span++) {
            counts.add(timer.at("completions", span), client.at("polled", span));
            times.add(timer.at("hold_seconds", span), client.at("working_seconds", span));
          }
        });
    return counts.sum == 0
        ? MAX_DISTANCE / 2 // Both are idle, which says nothing either way.
        : Math.min(counts.ratio(), times.ratio())
            + TIE_BREAK * Math.max(counts.ratio(), times.ratio());
  }

  private static final class Difference {
    double apart;
    double sum;

    void add(double one, double other) {
      if (!Double.isNaN(one + other)) {
        apart += Math.abs(one - other);
        sum += Math.abs(one) + Math.abs(other);
      }
    }

    double ratio() {
      return sum > 0 ? apart / sum : 1;
    }
  }
}
