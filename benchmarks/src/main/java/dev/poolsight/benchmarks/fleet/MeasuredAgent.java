package dev.poolsight.benchmarks.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** An agent with its default settings in a JVM of its own, observed from outside. */
final class MeasuredAgent implements AutoCloseable {
  private final Process process;
  private final BufferedReader output;
  private URI address = URI.create("");

  MeasuredAgent(Rig rig, List<String> javaOptions) throws IOException {
    process = rig.java(javaOptions, MeasuredAgent.class.getName(), List.of(rig.servers()));
    output = process.inputReader(UTF_8);
  }

  /** The child: runs an agent for each application id on standard input, until the next comes. */
  public static void main(String[] args) throws IOException {
    BufferedReader ids = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String id = ids.readLine(); id != null; ) {
      try (Agent agent =
          Agent.start(
              new AgentOptions(
                  args[0], List.of(Rig.TOPIC), "127.0.0.1", 0, id, Config.defaults()))) {
        System.out.println("http://127.0.0.1:" + agent.port());
        id = ids.readLine();
      }
    }
  }

  /** Starts with no state and no offsets, in the same JVM as the one before. */
  void start(String applicationId) throws IOException {
    process.getOutputStream().write((applicationId + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    String line = output.readLine();
    while (line != null && !line.startsWith("http://")) {
      line = output.readLine();
    }
    if (line == null) {
      throw new IOException("The agent did not start.");
    }
    address = URI.create(line);
  }

  void requireAlive() throws IOException {
    if (!process.isAlive()) {
      throw new IOException("The agent ended with status " + process.exitValue() + ".");
    }
  }

  String metrics() throws IOException {
    try (InputStream in = address.resolve("/metrics").toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  /** The sum of the series that begin with this text. */
  static double sum(String metrics, String start) {
    return metrics
        .lines()
        .filter(line -> line.startsWith(start))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  static long predictions(String metrics) {
    return metrics
        .lines()
        .filter(line -> line.startsWith("poolsight_saturation_throughput_per_second{"))
        .count();
  }

  double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toMillis() / 1000.0;
  }

  /** Everything that it has written to any socket. NaN where the system does not say. */
  double bytesWritten() throws IOException {
    Path io = Path.of("/proc", Long.toString(process.pid()), "io");
    return Files.isReadable(io) ? sum(Files.readString(io), "wchar:") : Double.NaN;
  }

  /** Live objects by class, after a full collection; the last line has the totals. */
  List<String> heapHistogram() throws IOException {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    Process histogram =
        new ProcessBuilder(jcmd, Long.toString(process.pid()), "GC.class_histogram").start();
    try (BufferedReader lines = histogram.inputReader(UTF_8)) {
      return lines.lines().toList();
    }
  }

  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    process.onExit().completeOnTimeout(process, 30, TimeUnit.SECONDS).join();
  }
}
