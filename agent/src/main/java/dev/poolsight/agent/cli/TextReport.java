package dev.poolsight.agent.cli;

import dev.poolsight.agent.Printable;
import dev.poolsight.agent.assess.Words;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The report as someone on call reads it: the verdict, the pools, then what to do. */
final class TextReport {
  private static final int WIDTH = 100;
  private static final String NONE = "-";

  private TextReport() {}

  static void print(List<ServiceReport> reports, PrintWriter out) {
    List<State> worstFirst =
        List.of(State.SATURATED, State.AT_RISK, State.STALE, State.OK, State.LEARNING);
    String gap = "";
    for (ServiceReport report :
        reports.stream()
            .sorted(Comparator.comparingInt(each -> worstFirst.indexOf(each.state())))
            .toList()) {
      out.print(gap);
      print(report, out);
      gap = System.lineSeparator();
    }
  }

  private static void print(ServiceReport report, PrintWriter out) {
    out.println(Printable.of(report.verdict()));
    if (!report.pools().isEmpty()) {
      out.println();
      table(report, out);
    }
    List<String> notes = notes(report);
    if (!notes.isEmpty() || !report.findings().isEmpty()) {
      out.println();
    }
    notes.forEach(note -> wrap("  ", note, out));
    for (Finding finding : report.findings()) {
      wrap(
          finding.severity() == Finding.Severity.INFO ? "  - " : "  ! ",
          finding.code() + ": " + finding.message(),
          out);
    }
  }

  private static List<String> notes(ServiceReport report) {
    List<String> notes = new ArrayList<>();
    if (report.reason() != null && !report.verdict().contains(report.reason())) {
      notes.add("No capacity estimate, because " + report.reason());
    }
    if (report.bottleneck() != null) {
      notes.add("Bottleneck, best made faster: " + name(report.bottleneck()) + ".");
    }
    ServiceReport.Load load = report.load();
    Double done = report.predictedThroughputPerSecond();
    if (load != null && done != null) {
      Double latency = load.predictedLatencySeconds();
      notes.add(
          "At "
              + Words.number(load.demandPerSecond())
              + " requests/s on "
              + report.replicas()
              + (report.replicas() == 1 ? " replica" : " replicas")
              + ", it completes "
              + Words.number(done)
              + (latency == null ? "." : ", each in " + Words.duration(latency) + " on average."));
    }
    if (report.speedUps() != null && !report.speedUps().isEmpty()) {
      notes.add(
          "Cheapest way to the target throughput: "
              + report.speedUps().stream()
                  .map(up -> name(up.layer()) + " " + Words.number(up.factor()) + " times as fast")
                  .collect(Collectors.joining(", "))
              + ".");
    }
    return notes;
  }

  private static String name(ServiceReport.LayerRef layer) {
    return switch (layer.kind()) {
      case "cpu" -> "processor time";
      case "downstream" -> "the unmeasured layer beneath " + layer.pool();
      default -> "the work done in " + layer.pool();
    };
  }

  private static void table(ServiceReport report, PrintWriter out) {
    List<String[]> rows = new ArrayList<>();
    rows.add(
        new String[] {
          "POOL",
          "KIND",
          "SIZE",
          "ADVISED",
          "BUSY",
          "WAITING",
          "VISITS",
          "OWN TIME",
          "EFF",
          "ELASTICITY",
          "QUEUE"
        });
    for (PoolReport pool : report.pools()) {
      PoolReport.Observed seen = pool.observed();
      Double busy =
          pool.predicted() != null && pool.size() != null
              ? Double.valueOf(pool.predicted().utilisation())
              : seen.utilisation();
      rows.add(
          new String[] {
            (pool.parent() == null ? "" : "  ") + Printable.of(pool.pool()),
            Printable.of(pool.kind()),
            cell(pool.size(), String::valueOf),
            cell(pool.recommendedSize(), String::valueOf),
            cell(busy, Words::percent),
            cell(seen.waiting(), Words::number),
            cell(pool.visits(), Words::number),
            cell(
                pool.serviceTimeSeconds() != null ? pool.serviceTimeSeconds() : seen.holdSeconds(),
                Words::duration),
            cell(pool.effScore(), Words::number),
            cell(pool.elasticity(), value -> String.format(Locale.ROOT, "%.2f", value)),
            cell(pool.stable(), stable -> stable ? "stable" : "UNSTABLE")
          });
    }
    int[] widths =
        IntStream.range(0, rows.get(0).length)
            .map(column -> rows.stream().mapToInt(row -> row[column].length()).max().orElseThrow())
            .toArray();
    for (String[] row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.length; column++) {
        String padding = " ".repeat(widths[column] - row[column].length());
        line.append("  ")
            .append(
                column < 2 || column == row.length - 1
                    ? row[column] + padding
                    : padding + row[column]);
      }
      out.println(line.toString().stripTrailing());
    }
  }

  private static <T> String cell(@Nullable T value, Function<T, String> text) {
    return value == null ? NONE : text.apply(value);
  }

  private static void wrap(String lead, String text, PrintWriter out) {
    StringBuilder line = new StringBuilder(lead);
    for (String word : Printable.of(text).split(" ", -1)) {
      if (line.length() > lead.length() && line.length() + word.length() > WIDTH) {
        out.println(line.toString().stripTrailing());
        line = new StringBuilder(" ".repeat(lead.length()));
      }
      line.append(word).append(' ');
    }
    out.println(line.toString().stripTrailing());
  }
}
