package dev.poolsight.benchmarks;

import dev.poolsight.benchmarks.analyze.AnalyzeBenchmark;
import dev.poolsight.benchmarks.analyze.DecodeBenchmark;
import dev.poolsight.benchmarks.closedloop.ClosedLoopBenchmark;
import dev.poolsight.benchmarks.fleet.FleetLoad;
import dev.poolsight.benchmarks.fleet.KafkaThroughput;
import dev.poolsight.benchmarks.models.OutageBenchmark;
import dev.poolsight.benchmarks.models.SpeedBenchmark;
import dev.poolsight.benchmarks.models.Table1Benchmark;
import dev.poolsight.benchmarks.record.RecordBenchmark;
import dev.poolsight.benchmarks.scorecard.Scoreboard;
import dev.poolsight.benchmarks.scorecard.Scorecard;
import dev.poolsight.benchmarks.week.WeekBenchmark;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Runs one benchmark by name. */
@Command(
    name = "poolsight benchmark",
    mixinStandardHelpOptions = true,
    subcommands = {
      AnalyzeBenchmark.class,
      DecodeBenchmark.class,
      ClosedLoopBenchmark.class,
      FleetLoad.class,
      KafkaThroughput.class,
      OutageBenchmark.class,
      SpeedBenchmark.class,
      Table1Benchmark.class,
      RecordBenchmark.class,
      Scoreboard.class,
      Scorecard.class,
      WeekBenchmark.class
    })
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Benchmarks()).execute(arguments));
  }
}
