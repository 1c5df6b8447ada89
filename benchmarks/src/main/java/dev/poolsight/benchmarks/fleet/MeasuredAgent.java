package dev.poolsight.benchmarks.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** {@code poolsight run} with its default settings, observed from outside. */
final class MeasuredAgent implements AutoCloseable {
  private final Process process;
  private final URI address;

  MeasuredAgent(Rig rig, String applicationId, List<String> javaOptions) throws IOException {
    process =
        rig.java(
            javaOptions,
            "dev.poolsight.agent.cli.Main",
            List.of(
                "run",
                "--bootstrap-servers=" + rig.servers(),
                "--topics=" + Rig.TOPIC,
                "--application-id=" + applicationId,
                "--port=0"));
    BufferedReader output = process.inputReader(UTF_8);
    String line = output.readLine();
    while (line != null && !line.contains("http://")) {
      line = output.readLine();
    }
    if (line == null) {
      throw new IOException("The agent did not start.");
    }
    address = URI.create(line.substring(line.indexOf("http://")));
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
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 30, TimeUnit.SECONDS).join();
  }
}
