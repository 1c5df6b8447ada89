package dev.poolsight.reporter;

/** Makes text from outside fit for one log line. */
final class LogText {
  private static final int MAX_CHARS = 300;

  private LogText() {}

  static String clean(String text) {
    String cut = text.length() > MAX_CHARS ? text.substring(0, MAX_CHARS) + "..." : text;
    return cut.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
  }

  /** Kafka wraps the useful message, such as an unknown host, in general ones. */
  static String cause(Throwable failure) {
    Throwable root = failure;
    for (int depth = 0; depth < 10 && root.getCause() != null; depth++) {
      root = root.getCause();
    }
    return clean(root.getClass().getSimpleName() + ": " + root.getMessage());
  }
}
