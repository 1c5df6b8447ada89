package dev.poolsight.benchmarks.scorecard;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The accuracy scorecard. */
@Command(
    name = "scorecard",
    mixinStandardHelpOptions = true,
    description = "Scores predictions against load tests, beside the plain utilisation rule.")
public final class Scorecard implements Callable<Integer> {
  @Option(
      names = "--part",
      split = ",",
      description = "Of recordings, services, ramps and days; by default all.")
  private Set<Part> parts = EnumSet.noneOf(Part.class);

  @Option(names = "--seed", description = "Draws other simulated services. Default: 1.")
  private long seed = 1;

  @Option(names = "--services", description = "How many to simulate. Default: 384.")
  private int services = 384;

  @Option(names = "--match", description = "Only cases with this in their name, such as lock.")
  private String match = "";

  @Option(names = "--verbose", description = "Prints a line for each case.")
  private boolean verbose;

  @Option(
      names = "--dump",
      paramLabel = "DIR",
      description = "Saves each simulated case's scrapes and config there, for analyze.")
  private @Nullable Path dump;

  @Option(
      names = "--cache",
      paramLabel = "DIR",
      description = "Where simulated runs are kept. Default: benchmarks/target/scorecard.")
  private @Nullable Path cache;

  /** Spelt as on the command line. */
  enum Part {
    recordings,
    services,
    ramps,
    days
  }

  public static void main(String[] args) {
    System.exit(new CommandLine(new Scorecard()).execute(args));
  }

  @Override
  public Integer call() throws IOException, URISyntaxException {
    Path module =
        Path.of(Scorecard.class.getProtectionDomain().getCodeSource().getLocation().toURI())
            .resolve("../..")
            .normalize();
    Sheet sheet = new Sheet(verbose, match);
    Runs runs = new Runs(cache == null ? module.resolve("target/scorecard") : cache, dump, seed);
    if (wants(Part.recordings)) {
      Path outside = module.resolve("../../shared/recordings").normalize();
      RecordingScore.print("Recordings in ../shared/recordings", outside, sheet);
      RecordingScore.print(
          "Recordings in benchmarks/recordings", module.resolve("recordings"), sheet);
    }
    if (wants(Part.services)) {
      ServiceScore.print(Cases.services(seed, services), runs, sheet);
    }
    if (wants(Part.ramps)) {
      WarningScore.printRamps(Cases.ramps(seed), runs, sheet);
    }
    if (wants(Part.days)) {
      WarningScore.printDays(Cases.days(seed), runs, sheet);
    }
    return 0;
  }

  private boolean wants(Part part) {
    return parts.isEmpty() || parts.contains(part);
  }
}
