package dev.poolsight.agent.cli;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code poolsight} command. It exits with 0 when done, 2 for bad input or usage, else 1. */
@Command(
    name = "poolsight",
    description =
        "Predicts at what load each service saturates, what stops it, and what size each pool should be.",
    footer = {"", "In a checkout, './poolsight demo' shows it at work on a real service."},
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT)
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    PrintWriter out = new PrintWriter(new OutputStreamWriter(System.out, StandardCharsets.UTF_8));
    PrintWriter err =
        new PrintWriter(new OutputStreamWriter(System.err, StandardCharsets.UTF_8), true);
    System.exit(run(out, err, arguments));
  }

  /** Runs one command, and returns its exit status. */
  public static int run(PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine line =
        commandLine(arguments.length == 0 ? "" : arguments[0]).setOut(out).setErr(err);
    if (arguments.length == 0) {
      line.usage(err);
      err.flush();
      return ExitCode.USAGE;
    }
    int status = line.execute(arguments);
    out.flush();
    err.flush();
    return status;
  }

  /** Reading a command's annotations takes time, so a named one is loaded without the rest. */
  static CommandLine commandLine(String named) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("run", () -> new RunCommand());
    commands.put("analyze", () -> new AnalyzeCommand());
    commands.put("doctor", () -> new DoctorCommand());
    commands.put("solve", () -> new SolveCommand());
    commands.put("completion", () -> new CompletionCommand());
    CommandLine line = new CommandLine(new Main());
    commands.forEach(
        (name, command) -> {
          if (name.equals(named) || !commands.containsKey(named)) {
            line.addSubcommand(name, command.get());
          }
        });
    // A source named @x is a file name, not a file of arguments.
    return line.setExpandAtFiles(false)
        .setUsageHelpWidth(100)
        .setParameterExceptionHandler(Main::misused)
        .setExecutionExceptionHandler(Main::failed);
  }

  private static int misused(ParameterException fault, String[] arguments) {
    CommandLine line = fault.getCommandLine();
    String hint = "";
    if (fault instanceof UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      hint = " Did you mean " + unmatched.getSuggestions().get(0) + "?";
    }
    line.getErr()
        .println(
            "poolsight: "
                + Printable.of(String.valueOf(fault.getMessage())).replaceAll("\\.$", "")
                + "."
                + hint
                + " See '"
                + line.getCommandSpec().qualifiedName()
                + " --help'.");
    return ExitCode.USAGE;
  }

  private static int failed(Exception fault, CommandLine line, CommandLine.ParseResult parsed) {
    if (fault instanceof BadInputException) {
      line.getErr().println("poolsight: " + Printable.of(String.valueOf(fault.getMessage())));
      return ExitCode.USAGE;
    }
    line.getErr()
        .println(
            "poolsight: this is a fault in Poolsight itself. Please report it with what follows.");
    fault.printStackTrace(line.getErr());
    return ExitCode.SOFTWARE;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "poolsight "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
