package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.benchmarks.scorecard.Selection.Part;
import dev.poolsight.benchmarks.scorecard.gate.Baseline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Scores everything, and fails if any figure is worse than the baseline's. */
@Command(
    name = "scoreboard",
    mixinStandardHelpOptions = true,
    description = {
      "Scores every recording, case and simulation, and exits with 1 if a figure got worse.",
      "By default: all parts, on three seeds that nobody tunes on, against the committed baseline."
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class Scoreboard implements Callable<Integer> {
  /** Never tuned on. Whoever studies one of their cases must replace them, and the baseline. */
  static final List<Long> GATE_SEEDS = List.of(7001L, 7002L, 7003L);

  @Spec private CommandSpec spec;

  @Mixin private Selection selection = new Selection();

  @Option(
      names = "--baseline",
      paramLabel = "FILE",
      description = "Another baseline, as for a tuning seed. Default: benchmarks/scoreboard.tsv.")
  private @Nullable Path baselineFile;

  @Option(
      names = "--update-baseline",
      description = "Rewrites the baseline's figures of the parts that ran.")
  private boolean update;

  @Option(
      names = "--require-shared",
      description =
          "Refuses to run without the outside recordings and cases, instead of skipping them.")
  private boolean requireShared;

  @Override
  public Integer call() throws IOException {
    boolean gated = baselineFile != null || !selection.isCustom();
    if (update && !gated) {
      throw misuse(
          "The committed baseline is for the default cases. For others, add --baseline FILE.");
    }
    if (selection.dump != null && hasGateSeed(selection.seedsOr(GATE_SEEDS))) {
      throw misuse("--dump needs a --seed from 1 to 99: the gate's own cases are not for study.");
    }
    Path file =
        Objects.requireNonNullElse(baselineFile, Scoring.module().resolve("scoreboard.tsv"));
    Baseline baseline = gated ? read(file) : Baseline.empty();
    Sheet sheet = new Sheet(this::println, selection.verbose, selection.match);
    Scoring scoring = new Scoring(selection, selection.seedsOr(GATE_SEEDS), sheet);
    Set<Part> parts = selection.partsOr(EnumSet.allOf(Part.class));
    for (Part part : parts) {
      if (requireShared && !scoring.obstacle(part).isEmpty()) {
        throw misuse("--require-shared was given, but " + scoring.obstacle(part) + ".");
      }
    }

    for (Part part : parts) {
      scoring.score(part);
    }
    if (!gated) {
      sheet.title("Not compared: these are not the baseline's cases.");
      return 0;
    }
    Baseline.Comparison changes = baseline.compare(scoring.measured(), sheet.figures());
    print(changes, file, sheet);
    if (update) {
      baseline.rewrite(scoring.measured(), sheet.figures(), file);
      sheet.line("The baseline was rewritten.");
    }
    return update || changes.worse().isEmpty() ? 0 : 1;
  }

  static boolean hasGateSeed(List<Long> seeds) {
    return seeds.stream().anyMatch(GATE_SEEDS::contains);
  }

  private static void print(Baseline.Comparison changes, Path file, Sheet sheet) {
    sheet.title("Against " + file.getFileName());
    changes.added().forEach(line -> sheet.detail("new     " + line));
    changes.better().forEach(line -> sheet.line("better  " + line));
    changes.worse().forEach(line -> sheet.line("WORSE   " + line));
    sheet.line(
        Sheet.format(
            "%d figures compared: %d worse, %d better; %d more are new.",
            changes.compared(),
            changes.worse().size(),
            changes.better().size(),
            changes.added().size()));
  }

  private Baseline read(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      if (update) {
        return Baseline.empty();
      }
      throw misuse("There is no baseline " + file + ". --update-baseline writes one.");
    }
    try {
      return Baseline.read(file);
    } catch (IllegalArgumentException e) {
      throw misuse(String.valueOf(e.getMessage()));
    }
  }

  private void println(String line) {
    spec.commandLine().getOut().println(line);
  }

  private ParameterException misuse(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
