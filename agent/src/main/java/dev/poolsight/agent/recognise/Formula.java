package dev.poolsight.agent.recognise;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** Arithmetic over whole columns. What depends on an unknown is unknown; true is 1, false 0. */
@FunctionalInterface
interface Formula {
  /** Works out a new column. The replica's columns are in the order of {@code Measure.values()}. */
  double[] evaluate(Columns own, Columns replica);

  static Formula constant(double value) {
    return (own, replica) -> own.constant(value);
  }

  default Formula map(DoubleUnaryOperator operator) {
    return (own, replica) -> {
      double[] result = evaluate(own, replica).clone();
      for (int i = 0; i < result.length; i++) {
        result[i] = operator.applyAsDouble(result[i]);
      }
      return result;
    };
  }

  default Formula combine(Formula right, DoubleBinaryOperator operator) {
    return (own, replica) -> {
      double[] result = evaluate(own, replica).clone();
      double[] other = right.evaluate(own, replica);
      for (int i = 0; i < result.length; i++) {
        result[i] = operator.applyAsDouble(result[i], other[i]);
      }
      return result;
    };
  }

  /** The value at this place among the known ones, from 0 (lowest) to 1 (highest). */
  default Formula quantile(double place) {
    return (own, replica) -> {
      double[] sorted = evaluate(own, replica).clone();
      Arrays.sort(sorted); // NaN sorts last.
      int known = sorted.length;
      while (known > 0 && Double.isNaN(sorted[known - 1])) {
        known--;
      }
      return own.constant(known == 0 ? Double.NaN : sorted[(int) (place * (known - 1))]);
    };
  }

  /** In each interval, the value of the one before. */
  default Formula previous() {
    return (own, replica) -> {
      double[] column = evaluate(own, replica);
      double[] result = new double[column.length];
      Arrays.setAll(result, i -> i == 0 ? Double.NaN : column[i - 1]);
      return result;
    };
  }

  /** In each interval, the first value that is known. */
  static Formula first(List<Formula> choices) {
    return (own, replica) -> {
      double[] result = choices.get(0).evaluate(own, replica);
      for (int c = 1; c < choices.size() && anyUnknown(result); c++) {
        double[] next = choices.get(c).evaluate(own, replica);
        result = result.clone();
        for (int i = 0; i < result.length; i++) {
          result[i] = Double.isNaN(result[i]) ? next[i] : result[i];
        }
      }
      return result;
    };
  }

  static Formula choose(Formula condition, Formula whenTrue, Formula whenFalse) {
    return (own, replica) -> {
      double[] tests = condition.evaluate(own, replica);
      if (allEqual(tests, 1) || allEqual(tests, 0)) {
        return (tests[0] == 0 ? whenFalse : whenTrue).evaluate(own, replica);
      }
      double[] yes = whenTrue.evaluate(own, replica);
      double[] no = whenFalse.evaluate(own, replica);
      double[] result = new double[tests.length];
      for (int i = 0; i < result.length; i++) {
        result[i] = Double.isNaN(tests[i]) ? Double.NaN : tests[i] == 0 ? no[i] : yes[i];
      }
      return result;
    };
  }

  private static boolean allEqual(double[] column, double value) {
    for (double each : column) {
      if (each != value) {
        return false;
      }
    }
    return true;
  }

  private static boolean anyUnknown(double[] column) {
    for (double each : column) {
      if (Double.isNaN(each)) {
        return true;
      }
    }
    return false;
  }
}
