package dev.poolsight.agent.advise;

/** Phrases that several messages share. */
final class Wording {
  private Wording() {}

  static String duration(double seconds) {
    if (seconds >= 7200) {
      return Math.round(seconds / 3600) + " hours";
    }
    return seconds >= 120 ? Math.round(seconds / 60) + " minutes" : Math.round(seconds) + " s";
  }
}
