package dev.poolsight.benchmarks.scorecard;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that the scorecard and the scoreboard share: what to score, and what to show. */
final class Selection {
  /** Spelt as on the command line, and as the first step of each figure's name. */
  enum Part {
    recordings,
    cases,
    services,
    ramps,
    days,
    incidents,
    healthy,
    calm,
    graphs
  }

  /** Each of 16 shapes eight times at each of three scrape intervals; 72 have a hidden limit. */
  static final int SERVICES_PER_SEED = 384;

  static final List<Long> TUNING_SEED = List.of(1L);

  @Option(names = "--part", split = ",", description = "Of ${COMPLETION-CANDIDATES}.")
  Set<Part> parts = EnumSet.noneOf(Part.class);

  @Option(
      names = "--seed",
      split = ",",
      description = "Draws other simulated cases. Tune on 1 to 99 only.")
  List<Long> seeds = new ArrayList<>();

  @Option(names = "--services", description = "How many to simulate for each seed. Default: 384.")
  int services = SERVICES_PER_SEED;

  @Option(
      names = "--quick",
      description =
          "Fewer incidents, healthy days and calm services, and by default only those, on seed 1.")
  boolean quick;

  @Option(names = "--match", description = "Only cases with this in their name, such as lock.")
  String match = "";

  @Option(names = "--verbose", description = "Prints a line for each case.")
  boolean verbose;

  @Option(
      names = "--dump",
      paramLabel = "DIR",
      description = "Saves each simulated case's scrapes and config there, for analyze.")
  @Nullable Path dump;

  @Option(
      names = "--cache",
      paramLabel = "DIR",
      description = "Where simulated runs are kept. Default: benchmarks/target/scorecard.")
  @Nullable Path cache;

  @Option(
      names = "--shared",
      paramLabel = "DIR",
      description = "The outside recordings and cases. Default: shared, beside the checkout.")
  @Nullable Path shared;

  /** The parts asked for, in their usual order. */
  Set<Part> partsOr(Set<Part> usual) {
    if (!parts.isEmpty()) {
      return EnumSet.copyOf(parts);
    }
    return quick ? EnumSet.range(Part.incidents, Part.calm) : usual;
  }

  List<Long> seedsOr(List<Long> usual) {
    if (!seeds.isEmpty()) {
      return seeds;
    }
    return quick ? TUNING_SEED : usual;
  }

  /** Whether the cases are other than those that the committed baseline was measured on. */
  boolean isCustom() {
    return quick || !seeds.isEmpty() || !match.isEmpty() || services != SERVICES_PER_SEED;
  }
}
