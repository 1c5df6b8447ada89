package dev.poolsight.benchmarks.scorecard;

import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/** Prints the scorecard, and holds the arithmetic that its parts share. */
record Sheet(boolean verbose, String match) {
  private static final String ROW = "  %-52s %16s %16s  %s%n";

  static String format(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }

  static String percent(double ratio) {
    if (Double.isNaN(ratio)) {
      return "-";
    }
    return Double.isInfinite(ratio) ? "no answer" : format("%.1f%%", 100 * ratio);
  }

  /** A missing answer is infinitely wrong, so that declining to answer cannot improve a score. */
  static double error(double estimate, double truth) {
    return Double.isFinite(estimate) ? Math.abs(estimate / truth - 1) : Double.POSITIVE_INFINITY;
  }

  static <T> double quantile(List<T> items, ToDoubleFunction<T> value, double rank) {
    double[] sorted = items.stream().mapToDouble(value).sorted().toArray();
    if (sorted.length == 0) {
      return Double.NaN;
    }
    return sorted[(int) Math.ceil(rank * (sorted.length - 1))];
  }

  static <T> double share(List<T> items, Predicate<T> test) {
    return (double) items.stream().filter(test).count() / items.size();
  }

  static <T> String count(List<T> items, Predicate<T> test) {
    return items.stream().filter(test).count() + " of " + items.size();
  }

  boolean includes(String name) {
    return name.contains(match);
  }

  void heading(String title) {
    System.out.print(
        format("%n%-54s %16s %16s  %s%n", title, "Poolsight", "utilisation rule", "target"));
  }

  void row(String what, String ours, String rule) {
    System.out.print(format(ROW, what, ours, rule, ""));
  }

  void row(String what, String ours, String rule, String target, boolean met) {
    System.out.print(format(ROW, what, ours, rule, target + (met ? ": met" : ": MISSED")));
  }

  void line(String text) {
    System.out.println("  " + text);
  }

  void detail(String text) {
    if (verbose) {
      System.out.println("    " + text);
    }
  }
}
