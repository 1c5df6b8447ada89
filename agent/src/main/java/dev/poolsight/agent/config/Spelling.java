package dev.poolsight.agent.config;

import java.util.Collection;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Finds the word that someone meant. */
public final class Spelling {
  private static final int LONGEST_WORD = 100;

  private Spelling() {}

  /** The closest known word, or null when none is close. */
  public static @Nullable String nearest(String typed, Collection<String> known) {
    if (typed.length() > LONGEST_WORD) {
      return null;
    }
    String word = fold(typed);
    String best = null;
    int bestDistance = Math.max(2, word.length() / 3) + 1;
    for (String candidate : known) {
      int distance = distance(word, fold(candidate));
      if (word.length() >= 4 && fold(candidate).startsWith(word)) {
        distance = Math.min(distance, 2); // A unit left off, as in `wait_target`.
      }
      if (distance < bestDistance) {
        best = candidate;
        bestDistance = distance;
      }
    }
    return best;
  }

  private static String fold(String word) {
    return word.toLowerCase(Locale.ROOT).replaceAll("[-_. ]", "");
  }

  /** Levenshtein distance. */
  private static int distance(String a, String b) {
    int[] row = new int[b.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
