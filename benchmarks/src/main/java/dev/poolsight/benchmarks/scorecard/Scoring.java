package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.benchmarks.scorecard.Selection.Part;
import dev.poolsight.benchmarks.scorecard.graph.GraphScore;
import dev.poolsight.benchmarks.scorecard.incident.CalmService;
import dev.poolsight.benchmarks.scorecard.incident.HealthyDay;
import dev.poolsight.benchmarks.scorecard.incident.IncidentScore;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** Scores the chosen parts on one sheet, and knows which could be measured. */
final class Scoring {
  private record PerSeed(int incidents, int healthyDays, int calmServices) {}

  private static final PerSeed FULL = new PerSeed(192, 10, 45);
  private static final PerSeed QUICK = new PerSeed(128, 3, 15);
  private static final int GATE_GRAPHS = 200;
  private static final int GRAPHS_PER_TUNING_SEED = 40;
  private static final int QUICK_GRAPHS = 12;

  private final Selection selection;
  private final List<Long> seeds;
  private final Sheet sheet;
  private final Path shared;
  private final Runs runs;
  private final Set<String> measured = new TreeSet<>();

  Scoring(Selection selection, List<Long> seeds, Sheet sheet) {
    this.selection = selection;
    this.seeds = seeds;
    this.sheet = sheet;
    shared =
        Objects.requireNonNullElse(selection.shared, module().resolve("../../shared").normalize());
    runs =
        new Runs(
            Objects.requireNonNullElse(selection.cache, module().resolve("target/scorecard")),
            selection.dump);
  }

  /** The folder {@code benchmarks} of the checkout whose classes these are. */
  static Path module() {
    try {
      return Path.of(Scoring.class.getProtectionDomain().getCodeSource().getLocation().toURI())
          .resolve("../..")
          .normalize();
    } catch (URISyntaxException e) {
      throw new IllegalStateException("The benchmarks do not run from a checkout.", e);
    }
  }

  /** The first steps of the names of all figures that should now be on the sheet. */
  Set<String> measured() {
    return measured;
  }

  /** Why some of the part would be skipped, or empty. */
  String obstacle(Part part) {
    if ((part == Part.recordings || part == Part.cases) && !Files.isDirectory(shared)) {
      return "there is no folder " + shared;
    }
    if (part == Part.cases && !Files.isDirectory(shared.resolve("cases"))) {
      return "there is no folder " + shared.resolve("cases");
    }
    return part == Part.cases && !CaseChecks.hasPython()
        ? "the cases' checks need python3 on the PATH"
        : "";
  }

  void score(Part part) throws IOException {
    long startNanos = System.nanoTime();
    // Lines for single cases invite tuning, so the gate's own seeds never show them.
    Sheet simulated = Scoreboard.hasGateSeed(seeds) ? sheet.withoutDetail() : sheet;
    PerSeed size = selection.quick ? QUICK : FULL;
    switch (part) {
      case recordings -> recordings();
      case cases -> {
        if (skips("The cases", part)) {
          return;
        }
        CaseChecks.print(shared.resolve("cases"), sheet);
      }
      case services ->
          ServiceScore.print(
              drawn(
                  seed ->
                      Stream.of(
                              Cases.services(seed, selection.services),
                              Cases.partlySeen(seed, selection.services),
                              Cases.movingMixes(seed, selection.services),
                              Cases.consumers(seed, selection.services),
                              Cases.withExecutors(seed, selection.services))
                          .flatMap(List::stream)
                          .toList()),
              runs,
              simulated);
      case ramps -> WarningScore.printRamps(drawn(Cases::ramps), runs, simulated);
      // A day costs as much as forty services, so only the first seed draws them.
      case days -> WarningScore.printDays(Cases.days(seeds.get(0)), runs, simulated);
      case incidents -> IncidentScore.print(seeds, size.incidents, selection.dump, simulated);
      case healthy -> HealthyDay.print(seeds, size.healthyDays, selection.dump, simulated);
      case calm -> CalmService.print(seeds, size.calmServices, selection.dump, simulated);
      case graphs -> GraphScore.print(seeds, graphs(), selection.dump, simulated);
    }
    measured.add(part.name());
    sheet.line(
        Sheet.format("(%s took %.0f s)", part, (double) (System.nanoTime() - startNanos) / 1e9));
  }

  private int graphs() {
    if (Scoreboard.hasGateSeed(seeds)) {
      return GATE_GRAPHS;
    }
    return seeds.size() * (selection.quick ? QUICK_GRAPHS : GRAPHS_PER_TUNING_SEED);
  }

  private void recordings() throws IOException {
    if (!skips("The outside recordings", Part.recordings)) {
      for (String folder : List.of("recordings", "systems", "applications")) {
        new RecordingScore("shared/" + folder, folder.equals("recordings"), sheet)
            .print("Recordings in ../shared/" + folder, shared.resolve(folder));
      }
      measured.add("shared");
    }
    new RecordingScore("recordings", true, sheet)
        .print("Recordings in benchmarks/recordings", module().resolve("recordings"));
    new RecordingScore("applications", false, sheet)
        .print("Recordings in benchmarks/applications", module().resolve("applications"));
    measured.add("applications");
  }

  private boolean skips(String what, Part part) {
    String why = obstacle(part);
    if (!why.isEmpty()) {
      sheet.title(what + " are skipped: " + why + ".");
    }
    return !why.isEmpty();
  }

  private List<Case> drawn(LongFunction<List<Case>> draw) {
    List<Case> cases = new ArrayList<>();
    for (long seed : seeds) {
      draw.apply(seed)
          .forEach(
              one -> cases.add(seeds.size() == 1 ? one : one.named(one.name() + "-seed" + seed)));
    }
    return cases;
  }
}
