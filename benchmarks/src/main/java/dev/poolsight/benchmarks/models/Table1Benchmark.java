package dev.poolsight.benchmarks.models;

import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.LayerResult;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.nested.NestedPools.Method;
import dev.poolsight.analyzer.nested.NestedResult;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/**
 * Section 5 of Hristov et al. The true bottleneck is the layer that, made 0.01% faster, raises the
 * exact chain's throughput most.
 */
@Command(
    name = "table1",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Repeats the nested paper's three-layer study, and prints its Table 1 beside ours.")
public final class Table1Benchmark implements Callable<Integer> {
  private static final int CASES = 30_000;
  private static final double TARGET_PERCENT = 99.5;

  private enum Rule {
    DEFAULT("elasticity, default", ""),
    RECURSION("elasticity, recursion", ""),
    EFF("Eff", " 85.07   95.41   99.98   93.74"),
    SLOWEST("slowest server", " 83.42   94.16  100.00   92.88"),
    B_STRENGTH("BStrength", " 36.49  100.00       -   72.24");

    final String label;
    final String published;

    Rule(String label, String published) {
      this.label = label;
      this.published = published;
    }
  }

  /** Weighted counts of cases and of right answers, by rule and true bottleneck. */
  private static final class Score {
    final double[][] cases = new double[Rule.values().length][3];
    final double[][] right = new double[Rule.values().length][3];
    double worstRecursionError;

    double percent(int rule) {
      return 100 * Arrays.stream(right[rule]).sum() / Arrays.stream(cases[rule]).sum();
    }
  }

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(names = "--sample", description = "Cases drawn from the 30,000 of sizes (100, 90, 70).")
  private int sample = 1_000;

  @Option(names = "--seed", description = "Seeds that draw.")
  private long seed = 1;

  public static void main(String[] args) {
    System.exit(new CommandLine(new Table1Benchmark()).execute(args));
  }

  @Override
  public Integer call() {
    if (sample < 1 || sample > CASES) {
      throw new ParameterException(spec.commandLine(), "--sample must be from 1 to " + CASES);
    }
    Score all = new Score();
    print("Right answers (%%) by suite%n");
    print("sizes           cases  default  recursion     Eff  worst error of the recursion%n");
    suite(new int[] {3, 2, 1}, CASES, all);
    suite(new int[] {12, 8, 5}, CASES, all);
    suite(new int[] {100, 90, 70}, sample, all);

    print("%nRight answers (%%) by true bottleneck; each suite weighs the same%n");
    print(
        "%-22s %s  |  %s%n",
        "", "  ours 1       2       3   total", "paper 1      2       3   total");
    Rule[] rules = Rule.values();
    for (int rule = 0; rule < rules.length; rule++) {
      print("%-23s", rules[rule].label);
      for (int layer = 0; layer < 3; layer++) {
        if (all.cases[rule][layer] == 0) {
          print("%8s", "-");
        } else {
          print("%8.2f", 100 * all.right[rule][layer] / all.cases[rule][layer]);
        }
      }
      print("%8.2f  |  %s%n", all.percent(rule), rules[rule].published);
    }
    print("The default is the exact chain in the first two suites; the recursion never uses it.%n");

    print("%nThe paper's worst cases: throughput against the exact chain%n");
    boolean close = worstCase(new int[] {2, 1, 1}, 0.6, 1, 1);
    close &= worstCase(new int[] {3, 1, 1}, 0.3, 1, 1);
    close &=
        worstCase(new int[] {4, 3, 3, 2, 2, 2, 1, 1, 1, 1}, .5, .75, .75, .9, .9, .9, 1, 1, 1, 1);
    return close && all.percent(0) >= TARGET_PERCENT ? 0 : 1;
  }

  private void suite(int[] sizes, int count, Score all) {
    List<double[]> cases = new ArrayList<>();
    for (double third : new double[] {1, 10, 100}) {
      for (int first = 1; first <= 100; first++) {
        for (int second = 1; second <= 100; second++) {
          cases.add(new double[] {first / 10.0, second / 10.0, third});
        }
      }
    }
    Collections.shuffle(cases, new Random(seed));
    Score suite = new Score();
    for (double[] rates : cases.subList(0, count)) {
      judge(sizes, rates, 1.0 / count, List.of(suite, all));
    }
    print(
        "%-14s %6d %8.2f %10.2f %7.2f  %.3f%%%n",
        Arrays.toString(sizes),
        count,
        suite.percent(0),
        suite.percent(1),
        suite.percent(2),
        100 * suite.worstRecursionError);
  }

  private static void judge(int[] sizes, double[] rates, double weight, List<Score> scores) {
    double[] improved = new double[3];
    double error = 0;
    int truth = 0;
    for (int layer = 0; layer < 3; layer++) {
      double[] faster = rates.clone();
      faster[layer] *= 1.0001;
      Layer network = chain(sizes, faster);
      improved[layer] = NestedPools.throughput(network, Method.EXACT);
      error = Math.abs(NestedPools.throughput(network, Method.RECURSION) / improved[layer] - 1);
      truth = improved[layer] > improved[truth] ? layer : truth;
    }
    NestedResult recursion = NestedPools.solve(chain(sizes, rates), Method.RECURSION);
    Rule[] rules = Rule.values();
    for (int rule = 0; rule < rules.length; rule++) {
      // As in the paper, BStrength is not asked about the last layer, which it cannot name.
      if (rules[rule] == Rule.B_STRENGTH && truth == 2) {
        continue;
      }
      LayerResult named =
          switch (rules[rule]) {
            case DEFAULT -> NestedPools.solve(chain(sizes, rates)).bottleneck();
            case RECURSION -> recursion.bottleneck();
            case EFF -> recursion.bottleneckByEff();
            case SLOWEST -> recursion.bottleneckBySlowestServer();
            case B_STRENGTH -> recursion.bottleneckByBStrength().orElseThrow();
          };
      boolean right = improved[Integer.parseInt(named.name())] >= improved[truth] * (1 - 1e-13);
      for (Score score : scores) {
        score.cases[rule][truth] += weight;
        score.right[rule][truth] += right ? weight : 0;
        score.worstRecursionError = Math.max(score.worstRecursionError, error);
      }
    }
  }

  private boolean worstCase(int[] sizes, double... rates) {
    Layer network = chain(sizes, rates);
    double exact = NestedPools.throughput(network, Method.EXACT);
    double byDefault = NestedPools.throughput(network, Method.AUTO) / exact - 1;
    print(
        "%-32s exact %.6f  default %+.2f%%  recursion %+.2f%%%n",
        Arrays.toString(sizes),
        exact,
        100 * byDefault,
        100 * (NestedPools.throughput(network, Method.RECURSION) / exact - 1));
    return Math.abs(byDefault) <= 0.01;
  }

  private static Layer chain(int[] sizes, double[] rates) {
    Layer[] layers = new Layer[sizes.length];
    Arrays.setAll(layers, i -> Layer.of(Integer.toString(i), sizes[i], 1 / rates[i]));
    return Layer.chain(layers);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void print(String format, Object... values) {
    PrintWriter out = spec.commandLine().getOut();
    out.format(Locale.ROOT, format, values).flush();
  }
}
