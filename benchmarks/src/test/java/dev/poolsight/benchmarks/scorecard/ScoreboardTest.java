package dev.poolsight.benchmarks.scorecard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** The command as CI runs it, on a small outside folder of its own. */
class ScoreboardTest {
  private static final Path SCRAPES = Path.of("recordings/constant-times/scrapes.prom.gz");

  @TempDir Path folder;
  private String output = "";

  @Test
  void failsOnceACaseThatHeldStopsHolding() throws IOException {
    assumeTrue(CaseChecks.hasPython(), "python3 is not installed");
    writeCase("holds", "s['state'] != 'learning' and by_name[s['service']] in d['services']");
    writeCase("never-held", "s['no_such_field']");
    assertThat(run("--part", "cases", "--update-baseline")).isZero();
    assertThat(run("--part", "cases")).isZero();
    assertThat(output).contains("1 of 2");

    writeCase("holds", "s['state'] == 'learning'");

    assertThat(run("--part", "cases")).isEqualTo(1);
    assertThat(output)
        .contains("WORSE   cases/holds: 0, was 1")
        .doesNotContain("WORSE   cases/never");
  }

  @Test
  void failsOnceALoadTestIsPredictedWorseOrNotAtAll() throws IOException {
    Path recording = Files.createDirectories(folder.resolve("shared/systems/copy"));
    Files.copy(SCRAPES, recording.resolve("scrapes.prom.gz"));
    Truth truth = new Truth(Analyzed.JSON.readTree(SCRAPES.resolveSibling("truth.json").toFile()));
    double perSecond = truth.loadTests().get(0).perSecond();
    String stated =
        """
        {"limit": "cpu", "load_tests": [{"throughput_per_second": %s},
          {"resized": {"no-such-pool": 3}, "throughput_per_second": 1}]}""";
    Files.writeString(recording.resolve("truth.json"), stated.formatted(perSecond));
    assertThat(run("--part", "recordings", "--match", "copy", "--update-baseline")).isZero();
    assertThat(output).containsPattern("answered +1 of 2");

    Files.writeString(recording.resolve("truth.json"), stated.formatted(perSecond / 2));
    assertThat(run("--part", "recordings", "--match", "copy")).isEqualTo(1);
    assertThat(output).contains("WORSE   shared/systems/copy/error");

    Files.delete(recording.resolve("truth.json"));
    assertThat(run("--part", "recordings", "--match", "copy")).isEqualTo(1);
    assertThat(output).contains("shared/systems/copy/error: no longer measured");
  }

  @Test
  void skipsMissingOutsideDataWithAReasonUnlessItIsRequired() throws IOException {
    Files.writeString(folder.resolve("baseline.tsv"), "cases/one\t1\n");

    assertThat(run("--part", "cases")).isZero();
    assertThat(output).contains("skipped: there is no folder");
    assertThat(run("--part", "cases", "--require-shared")).isEqualTo(2);
  }

  @Test
  void refusesABaselineThatIsMissingOrDamaged() throws IOException {
    assertThat(run("--part", "cases")).isEqualTo(2);
    assertThat(output).contains("There is no baseline");

    Files.writeString(folder.resolve("baseline.tsv"), "<<<<<<< HEAD\n");
    assertThat(run("--part", "cases")).isEqualTo(2);
    assertThat(output).contains("<<<<<<< HEAD");
  }

  @Test
  void showsSingleCasesOnlyForSeedsThatMayBeTunedOn() {
    String flags = "--part incidents --match incident028 --verbose --update-baseline --seed ";

    assertThat(run((flags + "1").split(" "))).isZero();
    assertThat(output).contains("incident028-lost_database-60s");
    assertThat(run((flags + Scoreboard.GATE_SEEDS.get(0)).split(" "))).isZero();
    assertThat(output).contains("1 simulated incidents").doesNotContain("incident028");
  }

  private void writeCase(String name, String check) throws IOException {
    Path one = Files.createDirectories(folder.resolve("shared/cases").resolve(name));
    Files.write(one.resolve("scrapes.prom.gz"), Files.readAllBytes(SCRAPES));
    Files.writeString(one.resolve("case.json"), "{\"check\": \"" + check + "\"}");
  }

  private int run(String... flags) {
    List<String> arguments = new ArrayList<>(List.of(flags));
    arguments.addAll(List.of("--shared", folder.resolve("shared").toString()));
    arguments.addAll(List.of("--baseline", folder.resolve("baseline.tsv").toString()));
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    int status =
        new CommandLine(new Scoreboard())
            .setOut(out)
            .setErr(out)
            .execute(arguments.toArray(String[]::new));
    output = text.toString();
    return status;
  }
}
