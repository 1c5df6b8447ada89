package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.benchmarks.scorecard.Selection.Part;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The accuracy parts of the scoreboard, on a tuning seed and with no baseline. */
@Command(
    name = "scorecard",
    mixinStandardHelpOptions = true,
    description = {
      "Scores predictions against load tests, beside the plain utilisation rule.",
      "By default: recordings, services, ramps and days, on seed 1."
    })
public final class Scorecard implements Callable<Integer> {
  private static final Set<Part> ACCURACY =
      EnumSet.of(Part.recordings, Part.services, Part.ramps, Part.days);

  @Mixin private Selection selection = new Selection();

  public static void main(String[] args) {
    System.exit(new CommandLine(new Scorecard()).execute(args));
  }

  @Override
  public Integer call() throws IOException {
    Scoring scoring =
        new Scoring(
            selection,
            selection.seedsOr(Selection.TUNING_SEED),
            new Sheet(System.out::println, selection.verbose, selection.match));
    for (Part part : selection.partsOr(ACCURACY)) {
      scoring.score(part);
    }
    return 0;
  }
}
