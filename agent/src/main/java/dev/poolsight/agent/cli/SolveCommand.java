package dev.poolsight.agent.cli;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.decode.file.TextFiles;
import dev.poolsight.agent.solve.Solutions;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "solve",
    description = "Solve the queueing models in a file.",
    footer = {
      "",
      "A model, in YAML; times are seconds and rates are per second:",
      "  model: nested    # or tandem, multi-server, heterogeneous, unreliable",
      "  layers:",
      "    - {name: threads, size: 200, service_time: 0.005}",
      "    - {name: database, size: 10, service_time: 0.02, visits: 2}",
      "docs/models.md lists every key, and examples/models/ has a file for each model."
    })
final class SolveCommand implements Callable<Integer> {
  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Parameters(
      paramLabel = "FILE",
      description = "One model or a list of them, as YAML or JSON; - for standard input.")
  @SuppressWarnings("NullAway.Init")
  private Path file;

  @Option(names = "--json", description = "Print JSON instead of tables.")
  private boolean json;

  @Option(
      names = "--sweep",
      paramLabel = "FIELD=VALUES",
      description =
          "Solve once for each value of one field, such as arrival_rate=10:100:10 (from:to:step),"
              + " layers[1].size=5,10,20 or database.size=1:20.")
  private @Nullable String sweep;

  @Override
  public Integer call() {
    Solutions solutions = Solutions.of(TextFiles.read(file), sweep);
    if (solutions.hasResults()) {
      PrintWriter out = spec.commandLine().getOut();
      out.print(json ? solutions.json().toPrettyString() + "\n" : solutions.text());
      out.flush();
    }
    List<String> faults = solutions.faults();
    if (!faults.isEmpty()) {
      String name = TextFiles.isStandardInput(file) ? "standard input" : file.toString();
      String more = faults.size() == 1 ? "" : " (the first of " + faults.size() + " faults)";
      throw new BadInputException(Printable.of(name + ": " + faults.get(0) + more + "."));
    }
    return 0;
  }
}
