package dev.poolsight.benchmarks.models;

import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs {@link ModelSpeed}. */
@Command(
    name = "model-speed",
    mixinStandardHelpOptions = true,
    description = "Times the queueing models with JMH, in about a minute.")
public final class SpeedBenchmark implements Callable<Integer> {
  @Option(names = "--only", paramLabel = "PREFIX", description = "Cases to run, such as nested.")
  private String only = "";

  public static void main(String[] args) {
    System.exit(new CommandLine(new SpeedBenchmark()).execute(args));
  }

  @Override
  public Integer call() throws RunnerException {
    String cases = ModelSpeed.class.getName() + "." + Pattern.quote(only);
    new Runner(new OptionsBuilder().include(cases).shouldFailOnError(true).build()).run();
    return 0;
  }
}
