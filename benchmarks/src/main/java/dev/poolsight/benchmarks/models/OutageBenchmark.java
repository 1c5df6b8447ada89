package dev.poolsight.benchmarks.models;

import dev.poolsight.analyzer.unreliable.Server;
import dev.poolsight.analyzer.unreliable.UnreliableNetwork;
import dev.poolsight.analyzer.unreliable.UnreliableNetwork.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The accuracy of both approximations for servers that fail. */
@Command(
    name = "outages",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Scores the methods for failing servers against the exact chain and simulation.")
public final class OutageBenchmark implements Callable<Integer> {
  private static final int EVENTS = 5_000_000;

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(names = "--seed", description = "Seeds the random networks.")
  private long seed = 7;

  private record Case(UnreliableNetwork network, List<Double> rates) {
    double throughput(Method method) {
      return network.withMethod(method).solve(rates).throughputPerSecond();
    }
  }

  public static void main(String[] args) {
    System.exit(new CommandLine(new OutageBenchmark()).execute(args));
  }

  @Override
  public Integer call() {
    print("Ten jobs on three servers with visits (1, 0.4, 0.6): error against the exact chain%n");
    regime(1, 10, 1);
    regime(1, 10, 8);
    regime(100, 60, 5);

    print("%nRandom networks: servers down 1%% to 30%% of the time, for 0.3 to 1,000 services%n");
    SplittableRandom random = new SplittableRandom(seed);
    family("2 to 4 servers, exact chain", 300, random, false);
    family("5 to 300 servers, simulation", 80, random, true);
    return 0;
  }

  private void regime(double speed, double mttf, double mttr) {
    Server hub = Server.of("").withOutages(mttf, mttr);
    Case regime =
        new Case(
            UnreliableNetwork.of(10, hub, hub.withVisits(0.4), hub.withVisits(0.6)),
            List.of(6 * speed, 2 * speed, 3 * speed));
    double exact = regime.throughput(Method.EXACT);
    print("rates %-22s mttf %2.0f mttr %.0f  exact %8.4f", regime.rates(), mttf, mttr, exact);
    for (Method method : List.of(Method.AUTO, Method.WEIGHTED, Method.MVA)) {
      print("  %s %+5.1f%%", name(method), 100 * (regime.throughput(method) / exact - 1));
    }
    print("%n");
  }

  private void family(String title, int count, SplittableRandom random, boolean large) {
    List<Case> cases = IntStream.range(0, count).mapToObj(i -> draw(random, large)).toList();
    double[] truth =
        cases.stream()
            .mapToDouble(
                each ->
                    large
                        ? NetworkSimulation.throughput(
                            each.network().servers(), each.rates(), each.network().jobs(), EVENTS)
                        : each.throughput(Method.EXACT))
            .toArray();
    print("%s, %d cases%n", title, count);
    for (Method method : List.of(Method.WEIGHTED, Method.MVA)) {
      DescriptiveStatistics signed = new DescriptiveStatistics();
      DescriptiveStatistics absolute = new DescriptiveStatistics();
      for (int i = 0; i < count; i++) {
        double error = 100 * (cases.get(i).throughput(method) / truth[i] - 1);
        signed.addValue(error);
        absolute.addValue(Math.abs(error));
      }
      print(
          "  %-8s median %4.1f%%  95th percentile %4.1f%%  range %+.1f%% to %+.1f%%%n",
          name(method),
          absolute.getPercentile(50),
          absolute.getPercentile(95),
          signed.getMin(),
          signed.getMax());
    }
  }

  private static Case draw(SplittableRandom random, boolean large) {
    int count = large ? (int) logUniform(random, 5, 300) : random.nextInt(2, 5);
    double mostJobs = large ? 10 * count : count == 2 ? 200 : count == 3 ? 20 : 5;
    int jobs = (int) logUniform(random, large ? count / 2.0 : 1, mostJobs + 1);
    double repair = logUniform(random, 0.3, 1000);
    double downShare = logUniform(random, 0.01, 0.3);
    List<Server> servers = new ArrayList<>();
    List<Double> rates = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double visits = large ? 1 : logUniform(random, 0.3, 1);
      double mttr = repair * logUniform(random, 0.5, 2);
      servers.add(Server.of("").withVisits(visits).withOutages(mttr * (1 / downShare - 1), mttr));
      rates.add(visits * logUniform(random, 1, 3));
    }
    return new Case(new UnreliableNetwork(jobs, servers, List.of(), Method.AUTO), rates);
  }

  private static double logUniform(SplittableRandom random, double from, double to) {
    return from * Math.pow(to / from, random.nextDouble());
  }

  private static String name(Method method) {
    return method.name().toLowerCase(Locale.ROOT);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void print(String format, Object... values) {
    spec.commandLine().getOut().format(Locale.ROOT, format, values).flush();
  }
}
