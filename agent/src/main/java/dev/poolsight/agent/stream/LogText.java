package dev.poolsight.agent.stream;

import dev.poolsight.agent.Printable;

/** Makes other people's text safe and short enough for one line of a log. */
final class LogText {
  private static final int MAX_CHARS = 400;

  private LogText() {}

  static String of(String text) {
    return Printable.of(text.length() > MAX_CHARS ? text.substring(0, MAX_CHARS) + "..." : text);
  }
}
