package dev.poolsight.benchmarks.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;

/** A measured JVM that takes its orders on standard input. */
final class Child {
  private final Process process;
  private final BufferedReader output;

  Child(Process process) {
    this.process = process;
    this.output = process.inputReader(UTF_8);
  }

  /** Sends a line, and waits for one that starts so. Profilers print others. */
  String ask(String order, String answerStart) throws IOException {
    process.getOutputStream().write((order + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (line.startsWith(answerStart)) {
        return line;
      }
    }
    throw new IOException("A measured JVM ended early.");
  }
}
