package dev.poolsight.agent.window.table;

import java.util.List;

/** In which of some scrapes a series is found. First and last are -1 when it is in none. */
public record Presence(int first, int last, int count) {
  /** A series that is in a smaller share of the scrapes keeps another rhythm. */
  private static final double REGULAR_SHARE = 0.6;

  public static Presence of(List<Row> scrapes, int column) {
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

  /** The same as {@code of(scrapes, column).last()}, without reading every scrape. */
  public static int last(List<Row> scrapes, int column) {
    int last = scrapes.size() - 1;
    while (last >= 0 && !scrapes.get(last).has(column)) {
      last--;
    }
    return last;
  }

  /** Whether a scrape between its first and its last should be expected to have it. */
  public boolean isRegular() {
    return count > 0 && count > REGULAR_SHARE * (last - first + 1);
  }

  public boolean hasHoles() {
    return count > 0 && count < last - first + 1;
  }
}
