package dev.poolsight.demo;

import dev.poolsight.agent.BadInputException;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;

/** Ends a failed command with one line and the right status. */
final class Commands {
  private Commands() {}

  static int execute(Object command, String[] args) {
    return new CommandLine(command)
        .setParameterExceptionHandler(
            (e, unused) -> {
              e.getCommandLine().getErr().println("poolsight: " + e.getMessage() + ". See --help.");
              return ExitCode.USAGE;
            })
        .setExecutionExceptionHandler(
            (e, line, unused) -> {
              Throwable cause =
                  e instanceof ExecutionException && e.getCause() != null ? e.getCause() : e;
              line.getErr()
                  .println("poolsight: " + Objects.requireNonNullElse(cause.getMessage(), cause));
              return cause instanceof BadInputException ? ExitCode.USAGE : ExitCode.SOFTWARE;
            })
        .execute(args);
  }
}
