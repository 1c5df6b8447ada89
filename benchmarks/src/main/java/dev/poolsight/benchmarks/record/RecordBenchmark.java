package dev.poolsight.benchmarks.record;

import dev.poolsight.demo.service.Scratch;
import dev.poolsight.demo.service.ServiceProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Makes the recordings. The services mostly sleep, so they are scraped side by side. */
@Command(
    name = "record",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Records real services under stepped load, then load-tests each in turn.")
public final class RecordBenchmark implements Callable<Integer> {
  private static final int STEPS = 6;
  private static final int SCRAPE_SECONDS = 5;
  private static final int WARM_UP_SECONDS = 15;

  enum Part {
    ALL,
    SCRAPES,
    LOAD_TESTS
  }

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Parameters(paramLabel = "NAME", description = "The designs to record; all if none is named.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--out", description = "Where each recording's folder goes.")
  private Path out = Path.of("target", "recordings");

  @Option(names = "--part", description = "One of ${COMPLETION-CANDIDATES}.")
  private Part part = Part.ALL;

  @Option(names = "--scrapes-per-step", description = "Scrapes, 5 s apart, at each of six loads.")
  private int scrapesPerStep = 4;

  @Option(names = "--load-test-seconds", description = "The length of each load test.")
  private int loadTestSeconds = 15;

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Design> designs = chosen();
    List<ServiceProcess> services = new ArrayList<>();
    List<Recording> recordings = new ArrayList<>();
    try (Scratch scratch = Scratch.create()) {
      try {
        for (Design design : designs) {
          Map<String, String> properties = Map.of("server.tomcat.mbeanregistry.enabled", "true");
          services.add(ServiceProcess.start(design.spec(), properties, scratch));
        }
        for (int i = 0; i < designs.size(); i++) {
          recordings.add(new Recording(designs.get(i), services.get(i)));
        }
        run(recordings);
      } finally {
        recordings.forEach(Recording::close);
        services.forEach(ServiceProcess::close);
      }
    }
    spec.commandLine().getOut().println("Written to " + out);
    return 0;
  }

  private List<Design> chosen() {
    List<String> known = Design.ALL.stream().map(Design::name).toList();
    if (!known.containsAll(names)) {
      throw new ParameterException(spec.commandLine(), "The designs are " + known);
    }
    if (scrapesPerStep < 1 || loadTestSeconds < 1) {
      throw new ParameterException(
          spec.commandLine(), "--scrapes-per-step and --load-test-seconds must be at least 1");
    }
    return Design.ALL.stream().filter(d -> names.isEmpty() || names.contains(d.name())).toList();
  }

  private void run(List<Recording> recordings) throws IOException, InterruptedException {
    recordings.forEach(recording -> recording.offer(1));
    for (int second = 0; second < WARM_UP_SECONDS; second++) {
      for (Recording recording : recordings) {
        recording.warmScrape();
      }
      TimeUnit.SECONDS.sleep(1);
    }
    if (part != Part.LOAD_TESTS) {
      scrapeUnderSteps(recordings);
    }
    recordings.forEach(Recording::rest);
    if (part != Part.SCRAPES) {
      for (Recording recording : recordings) {
        recording.loadTest(Duration.ofSeconds(loadTestSeconds), out, spec.commandLine().getOut());
      }
    }
  }

  private void scrapeUnderSteps(List<Recording> recordings)
      throws IOException, InterruptedException {
    long startNanos = System.nanoTime();
    for (int scrape = 0; scrape <= STEPS * scrapesPerStep; scrape++) {
      long dueNanos = startNanos + TimeUnit.SECONDS.toNanos((long) scrape * SCRAPE_SECONDS);
      TimeUnit.NANOSECONDS.sleep(dueNanos - System.nanoTime());
      for (Recording recording : recordings) {
        recording.scrape();
        recording.offer(Math.min(scrape / scrapesPerStep, STEPS - 1));
      }
    }
    for (Recording recording : recordings) {
      recording.saveScrapes(out);
    }
  }
}
