package dev.poolsight.agent;

import java.util.Locale;

/** Users' text for a terminal or a log: on one line, and unable to move the cursor. */
public final class Printable {
  private static final int BRIEF_CHARS = 400;

  private Printable() {}

  /** The same, cut to a length that suits a part of a message. */
  public static String brief(String text) {
    return of(text.length() > BRIEF_CHARS ? text.substring(0, BRIEF_CHARS) + "..." : text);
  }

  public static String of(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      // From the line separator to the last override, and the isolates: these reorder a line.
      boolean reorders = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
      if (Character.isISOControl(c) || reorders) {
        safe.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
      } else {
        safe.append(c);
      }
    }
    return safe.toString();
  }
}
