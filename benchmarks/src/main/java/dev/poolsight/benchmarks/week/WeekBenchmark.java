package dev.poolsight.benchmarks.week;

import dev.poolsight.agent.config.Config;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Simulation;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs each policy through the same week, with its advice applied as a resizer would. */
@Command(
    name = "week",
    mixinStandardHelpOptions = true,
    description = "Follows advice through a simulated week, beside two simpler policies.")
public final class WeekBenchmark implements Callable<Integer> {
  private static final String ROW = "%-28s %8s %14s %15s %13s %12s%n";
  private static final int MOST_CHANGES_A_DAY = 4;
  private static final int SCRAPE_SECONDS = 30;

  /** Not a divisor of a day, so that restarts fall at every time of day. */
  private static final int RESTART_MINUTES = 317;

  @Option(names = "--seed", description = "Draws other noise and deploy times. Default: 1.")
  private long seed = 1;

  @Option(names = "--verbose", description = "Prints Poolsight's changes and shortfalls.")
  private boolean verbose;

  @Option(names = "--no-baselines", description = "Runs Poolsight alone.")
  private boolean alone;

  public static void main(String[] args) {
    System.exit(new CommandLine(new WeekBenchmark()).execute(args));
  }

  @Override
  public Integer call() {
    Week week = new Week(seed);
    Policy ours = new PoolsightPolicy();
    Tally tally = run(week, ours, verbose);
    print(ROW, "", "changes", "most in 24 h", "below need", "longest", "connections");
    printRow(ours, tally);
    if (!alone) {
      for (Policy baseline : List.of(new Baseline.LittlesLaw(), new Baseline.GrowOnWait())) {
        printRow(baseline, run(week, baseline, false));
      }
    }
    double windowMinutes = Config.defaults().window().seconds() / 60;
    print(
        "%nAt most %d changes to a pool in any 24 hours: %s%n",
        MOST_CHANGES_A_DAY, verdict(tally.mostChangesInADay <= MOST_CHANGES_A_DAY));
    print(
        "Never below need for longer than the fitting window, %.0f minutes: %s%n",
        windowMinutes, verdict(tally.longestBelowNeedMinutes <= windowMinutes));
    return 0;
  }

  private static Tally run(Week week, Policy policy, boolean log) {
    Map<String, Integer> advised =
        new HashMap<>(
            Map.of(Pool.TOMCAT, Week.CONFIGURED_THREADS, Week.DB, Week.CONFIGURED_CONNECTIONS));
    Simulation simulation =
        new Simulation(
            Week.service(0, Week.CONFIGURED_THREADS, Week.CONFIGURED_CONNECTIONS), week.seed);
    double riskRatio = Config.defaults().advice().riskUtilisation();
    Tally tally = new Tally();
    for (int minute = 0; minute < 7 * Week.DAY_MINUTES; minute++) {
      int version = week.version(minute);
      if (minute > 0 && version != week.version(minute - 1)) {
        // New replicas start at their configured sizes, and have to be resized again.
        simulation.deploy(
            Week.service(version, Week.CONFIGURED_THREADS, Week.CONFIGURED_CONNECTIONS));
        note(log, minute, "deploy");
      }
      if (minute % RESTART_MINUTES == RESTART_MINUTES - 1) {
        policy.restart();
      }
      double start = 60.0 * minute;
      Load load = seconds -> week.load.perSecond(start + seconds);
      int connections = advised.getOrDefault(Week.DB, 0);
      double capacity =
          week.capacityPerSecond(version, advised.getOrDefault(Pool.TOMCAT, 0), connections);
      double ratio = load.perSecond(30) / capacity;
      tally.minute(ratio > riskRatio, connections);

      Map<String, Policy.Size> sizes = policy.advise(simulation.record(load, 60, SCRAPE_SECONDS));
      if (log && ratio > riskRatio) {
        note(true, minute, String.format(Locale.ROOT, "below need at %.2f: %s", ratio, sizes));
      }
      for (Map.Entry<String, Policy.Size> entry : sizes.entrySet()) {
        String pool = entry.getKey();
        Policy.Size size = entry.getValue();
        if (!Integer.valueOf(size.slots()).equals(advised.put(pool, size.slots()))) {
          tally.changed(pool, minute);
          note(log, minute, pool + " " + size);
        }
        if (size.apply()) {
          simulation.resize(pool, size.slots());
        }
      }
    }
    return tally;
  }

  private static void printRow(Policy policy, Tally tally) {
    print(
        ROW,
        policy.name(),
        tally.changes,
        tally.mostChangesInADay,
        tally.minutesBelowNeed + " min",
        tally.longestBelowNeedMinutes + " min",
        String.format(Locale.ROOT, "%.1f", tally.meanConnections()));
  }

  private static String verdict(boolean met) {
    return met ? "met" : "MISSED";
  }

  private static void note(boolean log, int minute, String text) {
    if (log) {
      int ofDay = minute % Week.DAY_MINUTES;
      print("day %d %02d:%02d %s%n", minute / Week.DAY_MINUTES + 1, ofDay / 60, ofDay % 60, text);
    }
  }

  private static void print(String format, Object... values) {
    System.out.print(String.format(Locale.ROOT, format, values));
  }
}
