package dev.poolsight.benchmarks.scorecard.gate;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The figures of an earlier run: one a line, sorted, as name, value and rule between tabs. */
public final class Baseline {
  private static final String HEADER =
      "# Written by './poolsight benchmark scoreboard --update-baseline'. See docs/accuracy.md.";

  private record Line(double value, String text) {}

  /**
   * What changed by more than its tolerance, each as a line to print.
   *
   * @param worse also the figures that should have been measured and were not
   * @param added figures that the baseline lacks, which cannot fail
   */
  public record Comparison(
      int compared, List<String> worse, List<String> better, List<String> added) {}

  private final Map<String, Line> lines = new TreeMap<>();

  private Baseline() {}

  public static Baseline empty() {
    return new Baseline();
  }

  /** Throws {@link IllegalArgumentException} for a line that is not a figure. */
  public static Baseline read(Path file) throws IOException {
    Baseline baseline = new Baseline();
    for (String line : Files.readAllLines(file)) {
      if (line.isBlank() || line.startsWith("#")) {
        continue;
      }
      String[] columns = line.split("\t", -1);
      try {
        baseline.lines.put(
            columns[0], new Line(Double.parseDouble(columns.length > 1 ? columns[1] : ""), line));
      } catch (NumberFormatException e) {
        throw new IllegalArgumentException(
            file + " has a line that is not a name, a tab and a number: " + line, e);
      }
    }
    return baseline;
  }

  /** Compares the figures of the parts that ran. */
  public Comparison compare(Set<String> parts, List<Figure> figures) {
    Map<String, Line> unseen = new TreeMap<>(lines);
    List<String> worse = new ArrayList<>();
    List<String> better = new ArrayList<>();
    List<String> added = new ArrayList<>();
    for (Figure figure : figures) {
      Line before = unseen.remove(figure.name());
      if (before == null) {
        added.add(figure.name() + ": " + Figure.text(figure.value()));
      } else if (figure.worseThan(before.value)) {
        worse.add(change(figure, before));
      } else if (figure.betterThan(before.value)) {
        better.add(change(figure, before));
      }
    }
    for (String name : unseen.keySet()) {
      if (parts.contains(part(name))) {
        worse.add(name + ": no longer measured");
      }
    }
    return new Comparison(figures.size() - added.size(), worse, better, added);
  }

  /** Replaces the figures of the parts that ran, keeps the others', and writes them all. */
  public void rewrite(Set<String> parts, List<Figure> figures, Path file) throws IOException {
    lines.keySet().removeIf(name -> parts.contains(part(name)));
    for (Figure figure : figures) {
      String text = String.join("\t", figure.name(), Figure.text(figure.value()), figure.rule());
      lines.put(figure.name(), new Line(figure.value(), text));
    }
    List<String> all = new ArrayList<>(List.of(HEADER));
    lines.values().forEach(line -> all.add(line.text));
    Files.writeString(file, String.join("\n", all) + "\n");
  }

  private static String change(Figure figure, Line before) {
    return "%s: %s, was %s (%s)"
        .formatted(
            figure.name(), Figure.text(figure.value()), Figure.text(before.value), figure.rule());
  }

  private static String part(String name) {
    return name.split("/", 2)[0];
  }
}
