package dev.poolsight.benchmarks.week;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;

/** The score of one policy, kept minute by minute. */
final class Tally {
  private final Map<String, ArrayDeque<Integer>> changeMinutes = new HashMap<>();
  private int minutes;
  private int belowFor;
  private long connectionMinutes;
  int changes;
  int mostChangesInADay;
  int minutesBelowNeed;
  int longestBelowNeedMinutes;

  void changed(String pool, int minute) {
    ArrayDeque<Integer> recent = changeMinutes.computeIfAbsent(pool, name -> new ArrayDeque<>());
    recent.removeIf(earlier -> earlier <= minute - Week.DAY_MINUTES);
    recent.add(minute);
    changes++;
    mostChangesInADay = Math.max(mostChangesInADay, recent.size());
  }

  void minute(boolean belowNeed, int connections) {
    minutes++;
    connectionMinutes += connections;
    belowFor = belowNeed ? belowFor + 1 : 0;
    minutesBelowNeed += belowNeed ? 1 : 0;
    longestBelowNeedMinutes = Math.max(longestBelowNeedMinutes, belowFor);
  }

  double meanConnections() {
    return (double) connectionMinutes / minutes;
  }
}
