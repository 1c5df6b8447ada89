package dev.poolsight.agent.source;

import java.io.PrintWriter;

/** One line that redraws itself. */
final class ProgressBar implements AutoCloseable {
  private static final int WIDTH = 24;

  private final PrintWriter out;
  private final String title;
  private boolean drawn;

  ProgressBar(PrintWriter out, String title) {
    this.out = out;
    this.title = title;
  }

  void show(long done, long total, String detail) {
    int filled = (int) (WIDTH * Math.min(done, total) / total);
    out.print(
        '\r' + title + " [" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + detail);
    out.flush();
    drawn = true;
  }

  /** Ends the line, so that other output starts on its own. */
  @Override
  public void close() {
    if (drawn) {
      out.println();
      out.flush();
    }
  }
}
