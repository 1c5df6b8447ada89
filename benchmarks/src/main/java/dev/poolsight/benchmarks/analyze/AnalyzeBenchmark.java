package dev.poolsight.benchmarks.analyze;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.poolsight.demo.service.Scratch;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times {@code ./poolsight analyze} and VictoriaMetrics on the same file, turn and turn about. */
@Command(
    name = "analyze",
    description = "Time analyze on a fleet's Prometheus text, beside VictoriaMetrics importing it.")
public final class AnalyzeBenchmark implements Callable<Integer> {
  @Option(names = "--services", description = "Each adds 0.4 MB (default: ${DEFAULT-VALUE}).")
  private int services = 1000;

  @Option(names = "--runs", description = "Runs of each (default: ${DEFAULT-VALUE}).")
  private int runs = 5;

  public static void main(String[] args) {
    System.exit(new CommandLine(new AnalyzeBenchmark()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (services < 1 || runs < 1) {
      System.err.println("--services and --runs must be at least 1.");
      return 2;
    }
    Path root = root();
    try (Scratch scratch = Scratch.create()) {
      FleetFile file =
          FleetFile.write(
              root.resolve(FleetFile.RECORDING),
              services,
              System.currentTimeMillis(),
              scratch.path().resolve("fleet.prom"));
      print(
          "%,d services, %.0f MB, %,d samples",
          services, (double) file.bytes() / 1e6, file.samples());
      double[] ours = new double[runs];
      double[] theirs = new double[runs];
      for (int run = 0; run < runs; run++) {
        try (VictoriaMetrics baseline = new VictoriaMetrics(scratch.path().resolve("vm" + run))) {
          theirs[run] = baseline.importSeconds(file);
        }
        ours[run] = analyzeSeconds(root, file, scratch.path().resolve("report.json"));
      }
      double ourSeconds = summarise("analyze, with start-up", ours, file);
      double theirSeconds = summarise("VictoriaMetrics import", theirs, file);
      print("analyze runs at %.2f times the speed of the import", theirSeconds / ourSeconds);
    }
    return 0;
  }

  /** The checkout, whatever the working directory. */
  static Path root() {
    URL classes = AnalyzeBenchmark.class.getProtectionDomain().getCodeSource().getLocation();
    return Path.of(URI.create(classes.toString())).resolve("../../..").normalize();
  }

  private double analyzeSeconds(Path root, FleetFile file, Path report)
      throws IOException, InterruptedException {
    ProcessBuilder command =
        new ProcessBuilder(
                root.resolve("poolsight").toString(), "analyze", "--json", file.path().toString())
            .redirectOutput(report.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    command.environment().put("JAVA_OPTS", "-Xmx256m");
    long startNanos = System.nanoTime();
    int status = command.start().waitFor();
    double seconds = (double) (System.nanoTime() - startNanos) / 1e9;
    if (status != 0) {
      throw new IOException("analyze ended with status " + status);
    }
    int estimates = 0;
    for (JsonNode service : new ObjectMapper().readTree(report.toFile()).path("services")) {
      estimates += service.has("saturation_throughput_per_second") ? 1 : 0;
    }
    if (estimates != services) {
      throw new IOException(
          "analyze gave " + estimates + " estimates for " + services + " services");
    }
    return seconds;
  }

  /** Prints one row, and returns the median. */
  private static double summarise(String title, double[] seconds, FleetFile file) {
    Arrays.sort(seconds);
    double median = (seconds[(seconds.length - 1) / 2] + seconds[seconds.length / 2]) / 2;
    print(
        "%s: median %.2f s (%.2f to %.2f), %.2f million samples a second",
        title,
        median,
        seconds[0],
        seconds[seconds.length - 1],
        (double) file.samples() / median / 1e6);
    return median;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
