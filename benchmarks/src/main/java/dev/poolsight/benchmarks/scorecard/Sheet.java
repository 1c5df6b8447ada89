package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.benchmarks.scorecard.gate.Figure;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Prints the scores, keeps the figures that are gated, and holds the arithmetic that parts share.
 */
public final class Sheet {
  private static final String ROW = "  %-60s %16s %16s  %s";

  private final Consumer<String> out;
  private final boolean verbose;
  private final String match;
  private final List<Figure> figures;

  Sheet(Consumer<String> out, boolean verbose, String match) {
    this(out, verbose, match, new ArrayList<>());
  }

  private Sheet(Consumer<String> out, boolean verbose, String match, List<Figure> figures) {
    this.out = out;
    this.verbose = verbose;
    this.match = match;
    this.figures = figures;
  }

  public static String format(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }

  public static String percent(double ratio) {
    if (Double.isNaN(ratio)) {
      return "-";
    }
    return Double.isInfinite(ratio) ? "no answer" : format("%.1f%%", 100 * ratio);
  }

  /** A missing answer is infinitely wrong, so that declining to answer cannot improve a score. */
  public static double error(double estimate, double truth) {
    return Double.isFinite(estimate) ? Math.abs(estimate / truth - 1) : Double.POSITIVE_INFINITY;
  }

  public static <T> double quantile(List<T> items, ToDoubleFunction<T> value, double rank) {
    double[] sorted = items.stream().mapToDouble(value).sorted().toArray();
    if (sorted.length == 0) {
      return Double.NaN;
    }
    return sorted[(int) Math.ceil(rank * (sorted.length - 1))];
  }

  public static <T> double share(List<T> items, Predicate<T> test) {
    return (double) items.stream().filter(test).count() / items.size();
  }

  public static <T> String count(List<T> items, Predicate<T> test) {
    return items.stream().filter(test).count() + " of " + items.size();
  }

  /** The same sheet, with no lines for single cases. */
  Sheet withoutDetail() {
    return new Sheet(out, false, match, figures);
  }

  List<Figure> figures() {
    return List.copyOf(figures);
  }

  public void keep(Figure figure) {
    figures.add(figure);
  }

  public boolean includes(String name) {
    return name.contains(match);
  }

  /** The first cases of each seed, by number, that have the wanted text in their name. */
  public <T> List<T> included(
      List<Long> seeds,
      int perSeed,
      BiFunction<Long, Integer, T> numbered,
      Function<T, String> name) {
    return seeds.stream()
        .flatMap(
            seed -> IntStream.range(0, perSeed).mapToObj(number -> numbered.apply(seed, number)))
        .filter(one -> includes(name.apply(one)))
        .toList();
  }

  void title(String text) {
    out.accept("");
    out.accept(text);
  }

  public void heading(String text) {
    title(format("%-62s %16s %16s  %s", text, "Poolsight", "utilisation rule", "goal"));
  }

  public void row(String what, String ours, String rule) {
    out.accept(format(ROW, what, ours, rule, "").stripTrailing());
  }

  public void row(String what, String ours, String rule, String goal, boolean met) {
    out.accept(format(ROW, what, ours, rule, goal + (met ? ": met" : ": MISSED")));
  }

  public void line(String text) {
    out.accept("  " + text);
  }

  public void detail(String text) {
    if (verbose) {
      out.accept("    " + text);
    }
  }
}
