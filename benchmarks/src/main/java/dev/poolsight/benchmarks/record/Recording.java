package dev.poolsight.benchmarks.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.demo.load.LoadGenerator;
import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.service.ServiceProcess;
import dev.poolsight.demo.service.ServiceSpec;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;

/** One running design, and the two files that it yields. */
final class Recording implements AutoCloseable {
  private static final ObjectMapper JSON =
      new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

  /** Above every design's threads, so that no thread idles during a load test. */
  private static final int MAX_OPEN_REQUESTS = 200;

  private static final double SATURATING_PER_SECOND = 1200;
  private static final Duration SETTLE = Duration.ofSeconds(2);

  private final Design design;
  private final ServiceProcess service;
  private final LoadGenerator load;
  private final StringBuilder scrapes = new StringBuilder();

  Recording(Design design, ServiceProcess service) throws IOException {
    this.design = design;
    this.service = service;
    load = new LoadGenerator(service.port(), MAX_OPEN_REQUESTS, design.name().hashCode());
  }

  void offer(int step) {
    load.setRate(design.offeredPerSecond().get(step));
  }

  void rest() {
    load.setRate(0);
  }

  /** Exercises the scrape's code, so that the first real one is not slow. */
  void warmScrape() throws IOException {
    service.scrape();
  }

  void scrape() throws IOException {
    long nowMillis = System.currentTimeMillis();
    service
        .scrape()
        .lines()
        // Disk metrics would name the directory that the recording was made in.
        .filter(line -> !line.matches("(# \\w+ )?disk_.*"))
        .forEach(
            line ->
                scrapes
                    .append(line)
                    .append(line.startsWith("#") ? "" : " " + nowMillis)
                    .append('\n'));
  }

  void saveScrapes(Path root) throws IOException {
    requireNoFailures(load.tally());
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder(root).resolve("scrapes.prom.gz")))) {
      out.write(scrapes.toString().getBytes(UTF_8));
    }
  }

  void loadTest(Duration each, Path root, PrintWriter out)
      throws IOException, InterruptedException {
    ServiceSpec spec = design.spec();
    ObjectNode truth = JSON.createObjectNode();
    truth.put("service", spec.name()).put("about", design.about()).put("limit", design.limit());
    truth.putPOJO("sizes", byKind(spec.sizes()));
    truth
        .putObject("work")
        .putPOJO("distribution", spec.distribution())
        .put("lockSlots", spec.lockSlots())
        .putPOJO("steps", spec.steps());
    truth.putPOJO("offered_per_second", design.offeredPerSecond());
    ArrayNode tests = truth.putArray("load_tests");
    load.setRate(SATURATING_PER_SECOND);
    for (Map<String, Integer> resize : design.resizes()) {
      Map<String, Integer> sizes = new TreeMap<>(spec.sizes());
      sizes.putAll(resize);
      service.resize(sizes);
      Thread.sleep(SETTLE.toMillis());
      Tally tally = load.measure(each);
      requireNoFailures(tally);
      if (tally.shed() == 0) {
        throw new IOException(design.name() + " was not saturated at " + sizes);
      }
      double perSecond = Math.round(10 * tally.completedPerSecond()) / 10.0;
      tests.addObject().putPOJO("resized", byKind(resize)).put("throughput_per_second", perSecond);
      out.printf("%-16s %-50s %6.1f/s%n", design.name(), sizes, perSecond);
    }
    rest();
    Files.writeString(
        folder(root).resolve("truth.json"),
        JSON.writerWithDefaultPrettyPrinter().writeValueAsString(truth) + "\n");
  }

  private void requireNoFailures(Tally tally) throws IOException {
    if (tally.failed() > 0) {
      throw new IOException(tally.failed() + " requests to " + design.name() + " failed");
    }
  }

  /** Keys as {@code analyze --set} takes them: an only connection pool goes by its kind. */
  private static Map<String, Integer> byKind(Map<String, Integer> sizes) {
    Map<String, Integer> keyed = new TreeMap<>();
    sizes.forEach(
        (pool, size) -> keyed.put(pool.equals(ServiceSpec.CONNECTIONS) ? "hikari" : pool, size));
    return keyed;
  }

  private Path folder(Path root) throws IOException {
    return Files.createDirectories(root.resolve(design.name()));
  }

  @Override
  public void close() {
    load.close();
  }
}
