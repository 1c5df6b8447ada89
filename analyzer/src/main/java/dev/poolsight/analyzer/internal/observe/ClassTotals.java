package dev.poolsight.analyzer.internal.observe;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The requests that succeeded, and the time that they took, by class: an endpoint or a listener.
 * Only the costliest classes keep their names. Immutable.
 */
public final class ClassTotals {
  /** The class of all that has no name of its own. */
  public static final String OTHER = "";

  /** A few minutes of scrapes cannot tell more costs apart, and every result carries them all. */
  public static final int MAX_NAMED = 16;

  /** Where requests are not told apart, or their mix is unknown. */
  public static final ClassTotals NONE = new ClassTotals(List.of(), new double[0], new double[0]);

  private final List<String> names;
  private final double[] completions;
  private final double[] seconds;

  /** Takes the arrays over. Totals that share their list of names are the quickest to add. */
  public ClassTotals(List<String> names, double[] completions, double[] seconds) {
    if (completions.length != names.size() || seconds.length != names.size()) {
      throw new IllegalArgumentException("Each of " + names + " needs one count and one time");
    }
    this.names = List.copyOf(names);
    this.completions = completions;
    this.seconds = seconds;
  }

  /** The classes that took most time, and {@link #OTHER}, in the order of their names. */
  public static List<String> costliest(Map<String, Double> seconds) {
    Stream<String> named =
        seconds.entrySet().stream()
            .filter(each -> !each.getKey().equals(OTHER) && each.getValue() > 0)
            .sorted(
                Map.Entry.<String, Double>comparingByValue()
                    .reversed()
                    .thenComparing(Map.Entry.comparingByKey()))
            .limit(MAX_NAMED)
            .map(Map.Entry::getKey);
    return List.copyOf(Stream.concat(Stream.of(OTHER), named).sorted().toList());
  }

  public List<String> names() {
    return names;
  }

  public double completions(int index) {
    return completions[index];
  }

  public double seconds(int index) {
    return seconds[index];
  }

  /** Of all classes; 0 where the mix is unknown. */
  public double completions() {
    return sum(completions);
  }

  public double seconds() {
    return sum(seconds);
  }

  public double share(int index) {
    return completions[index] / completions();
  }

  /** The same requests under other names, which must include {@link #OTHER}. */
  public ClassTotals under(List<String> otherNames) {
    if (names.equals(otherNames)) {
      return this;
    }
    double[] counts = new double[otherNames.size()];
    double[] times = new double[otherNames.size()];
    for (int i = 0; i < names.size(); i++) {
      int at = otherNames.indexOf(names.get(i));
      at = at < 0 ? otherNames.indexOf(OTHER) : at;
      counts[at] += completions[i];
      times[at] += seconds[i];
    }
    return new ClassTotals(otherNames, counts, times);
  }

  public ClassTotals plus(ClassTotals other) {
    if (names.isEmpty() || other.names.isEmpty()) {
      return names.isEmpty() ? other : this;
    }
    if (!names.equals(other.names)) {
      Map<String, Double> both = new HashMap<>();
      for (ClassTotals each : List.of(this, other)) {
        for (int i = 0; i < each.names.size(); i++) {
          both.merge(each.names.get(i), each.seconds[i], Double::sum);
        }
      }
      List<String> kept = costliest(both);
      return under(kept).plus(other.under(kept));
    }
    double[] counts = completions.clone();
    double[] times = seconds.clone();
    for (int i = 0; i < counts.length; i++) {
      counts[i] += other.completions[i];
      times[i] += other.seconds[i];
    }
    return new ClassTotals(names, counts, times);
  }

  public ClassTotals times(double factor) {
    return new ClassTotals(
        names,
        Arrays.stream(completions).map(count -> count * factor).toArray(),
        Arrays.stream(seconds).map(time -> time * factor).toArray());
  }

  private static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ClassTotals that
        && names.equals(that.names)
        && Arrays.equals(completions, that.completions)
        && Arrays.equals(seconds, that.seconds);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(completions);
  }

  @Override
  public String toString() {
    return names + " " + Arrays.toString(completions) + " in " + Arrays.toString(seconds) + " s";
  }
}
