package dev.poolsight.agent.window;

import java.util.List;

/** In which of some scrapes a series is found. First and last are -1 when it is in none. */
record Presence(int first, int last, int count) {
  /** A series that is in a smaller share of the scrapes keeps another rhythm. */
  private static final double REGULAR_SHARE = 0.6;

  static Presence of(List<Row> scrapes, int column) {
    int first = -1;
    int last = -1;
    int count = 0;
    for (int i = 0; i < scrapes.size(); i++) {
      if (scrapes.get(i).has(column)) {
        first = first < 0 ? i : first;
        last = i;
        count++;
      }
    }
    return new Presence(first, last, count);
  }

  /** Whether a scrape between its first and its last should be expected to have it. */
  boolean isRegular() {
    return count > 0 && count > REGULAR_SHARE * (last - first + 1);
  }

  boolean hasHoles() {
    return count > 0 && count < last - first + 1;
  }
}
