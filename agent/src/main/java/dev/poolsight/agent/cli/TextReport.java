package dev.poolsight.agent.cli;

import dev.poolsight.agent.Printable;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.report.CallReport;
import dev.poolsight.agent.report.DatabaseReport;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The report as someone on call reads it: the verdict, the pools, then what to do. */
final class TextReport {
  private static final int WIDTH = 100;
  private static final String NONE = "-";

  /** A roomy pool's predicted wait is never quite 0, and would print as a row of zeros. */
  private static final double LEAST_WAIT_SECONDS = 1e-5;

  private record Column(String head, Function<PoolReport, String> cell) {}

  private TextReport() {}

  static void print(List<Answer> answers, PrintWriter out) {
    List<State> worstFirst =
        List.of(State.SATURATED, State.AT_RISK, State.STALE, State.OK, State.LEARNING);
    String gap = "";
    for (Answer answer :
        answers.stream()
            .sorted(Comparator.comparingInt(each -> worstFirst.indexOf(each.report().state())))
            .toList()) {
      out.print(gap);
      print(answer, out);
      gap = System.lineSeparator();
    }
  }

  private static void print(Answer answer, PrintWriter out) {
    ServiceReport report = answer.report();
    out.println(Printable.of(report.verdict()));
    if (!report.pools().isEmpty()) {
      out.println();
      table(report.pools(), columns(report.pools(), answer.hypothetical()), out);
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
    Map<String, List<String>> heldBack = new LinkedHashMap<>();
    for (PoolReport pool : report.pools()) {
      if (pool.advice() != null && !pool.advice().safeToApply()) {
        heldBack.computeIfAbsent(pool.advice().reason(), why -> new ArrayList<>()).add(pool.pool());
      }
    }
    heldBack.forEach(
        (why, pools) ->
            notes.add(
                "The advice for " + String.join(", ", pools) + " is not safe to apply. " + why));
    if (report.calls() != null) {
      report.calls().forEach(call -> notes.add(describe(call)));
    }
    if (report.databases() != null) {
      report.databases().stream()
          .filter(each -> each.database() != null)
          .forEach(each -> notes.add(describe(each)));
    }
    for (PoolReport pool : report.pools()) {
      if (pool.link() != null) {
        notes.add(pool.pool() + ": " + pool.link().summary());
      }
    }
    if (report.bottleneck() != null) {
      notes.add("Bottleneck, best made faster: " + name(report.bottleneck()) + ".");
    }
    if (report.mix() != null && report.mix().endpoints().size() > 1) {
      notes.add(report.mix().summary());
    }
    ServiceReport.Load load = report.load();
    Double done = report.predictedThroughputPerSecond();
    if (load != null && done != null) {
      Double latency = load.predictedLatencySeconds();
      notes.add(
          "At "
              + Formats.number(load.demandPerSecond())
              + " requests/s on "
              + report.replicas()
              + (report.replicas() == 1 ? " replica" : " replicas")
              + ", it completes "
              + Formats.number(done)
              + (latency == null
                  ? "."
                  : ", each in " + Formats.duration(latency) + " on average."));
    }
    if (report.speedUps() != null && !report.speedUps().isEmpty()) {
      notes.add(
          "Cheapest way to the target throughput: "
              + report.speedUps().stream()
                  .map(
                      up -> name(up.layer()) + " " + Formats.number(up.factor()) + " times as fast")
                  .collect(Collectors.joining(", "))
              + ".");
    }
    return notes;
  }

  private static String mark(PoolReport pool) {
    PoolReport.Advice advice = pool.advice();
    if (advice != null && !advice.safeToApply()) {
      return " (unsafe)";
    }
    return (advice != null && advice.trial() != null) ? " (trial)" : "";
  }

  private static String name(ServiceReport.LayerRef layer) {
    String pool = Objects.requireNonNullElse(layer.pool(), "");
    String where = layer.service() == null ? "" : " in " + layer.service();
    return switch (layer.kind()) {
      case "cpu" -> "processor time" + where;
      case "database" -> "processor time in the database " + layer.database();
      case "service" -> "the work done" + where;
      case "downstream" ->
          (PoolInfo.isCall(pool) ? "the " : "the unmeasured layer beneath ") + pool + where;
      default -> "the work done in " + pool + where;
    };
  }

  private static String describe(DatabaseReport database) {
    List<String> facts = new ArrayList<>();
    if (database.cpuSecondsPerBorrow() != null) {
      facts.add(Formats.duration(database.cpuSecondsPerBorrow()) + " of processor time a borrow");
    }
    if (database.utilisation() != null) {
      facts.add("its cores " + Formats.percent(database.utilisation()) + " busy");
    }
    if (database.connections() != null && database.maxConnections() != null) {
      facts.add(database.connections() + " of " + database.maxConnections() + " connections open");
    }
    return database.pool()
        + " borrows from the database "
        + database.database()
        + (facts.isEmpty() ? "" : ": " + String.join(", ", facts))
        + ".";
  }

  private static String describe(CallReport call) {
    String service = call.service();
    String callee =
        service == null
            ? "something at " + call.target()
            : service + (service.equals(call.target()) ? "" : " at " + call.target());
    List<String> facts = new ArrayList<>();
    if (call.perRequest() != null) {
      facts.add(Formats.number(call.perRequest()) + " a request");
    } else if (call.perSecond() != null) {
      facts.add(Formats.number(call.perSecond()) + " a second");
    }
    if (call.seconds() != null) {
      facts.add(Formats.duration(call.seconds()) + " each");
    }
    if (call.timeRatio() != null) {
      facts.add(Formats.percent(call.timeRatio()) + " of a request's time");
    }
    if (call.allowsPerSecond() != null) {
      facts.add("with room for " + Formats.number(call.allowsPerSecond()) + " requests/s");
    }
    return "Calls " + callee + (facts.isEmpty() ? "" : ": " + String.join(", ", facts)) + ".";
  }

  /** Measured queues say nothing of a service as it might be, so those get the model's figures. */
  private static List<Column> columns(List<PoolReport> pools, boolean hypothetical) {
    return List.of(
        new Column("POOL", pool -> "  ".repeat(depth(pool, pools)) + Printable.of(pool.pool())),
        new Column("KIND", pool -> Printable.of(pool.kind())),
        new Column("SIZE", pool -> cell(pool.size(), String::valueOf)),
        new Column(
            "NEEDS", pool -> cell(pool.advice(), advice -> String.valueOf(advice.neededSize()))),
        new Column("ADVISED", pool -> cell(pool.recommendedSize(), size -> size + mark(pool))),
        new Column("BUSY", pool -> cell(busy(pool, hypothetical), Formats::percent)),
        hypothetical
            ? new Column("WAIT", pool -> predictedWait(pool))
            : new Column("WAITING", pool -> cell(pool.observed().waiting(), Formats::number)),
        new Column("VISITS", pool -> cell(pool.visits(), Formats::number)),
        new Column("OWN TIME", pool -> cell(ownSeconds(pool), Formats::duration)),
        new Column("EFF", pool -> cell(pool.effScore(), Formats::number)),
        new Column(
            "ELASTICITY",
            pool -> cell(pool.elasticity(), value -> String.format(Locale.ROOT, "%.2f", value))),
        new Column("QUEUE", pool -> cell(pool.stable(), stable -> stable ? "stable" : "UNSTABLE")));
  }

  private static int depth(PoolReport pool, List<PoolReport> pools) {
    // Parents come before their children, so this ends.
    List<PoolReport> above = pools.subList(0, pools.indexOf(pool));
    return pool.parent() == null
        ? 0
        : 1
            + above.stream()
                .filter(other -> other.pool().equals(pool.parent()))
                .mapToInt(parent -> depth(parent, above))
                .findFirst()
                .orElse(0);
  }

  private static @Nullable Double busy(PoolReport pool, boolean hypothetical) {
    if (!hypothetical && pool.observed().utilisation() != null) {
      return pool.observed().utilisation();
    }
    return pool.predicted() == null || pool.size() == null ? null : pool.predicted().utilisation();
  }

  private static String predictedWait(PoolReport pool) {
    return cell(
        pool.predicted() == null ? null : pool.predicted().waitSeconds(),
        seconds -> Formats.duration(seconds < LEAST_WAIT_SECONDS ? 0 : seconds));
  }

  private static @Nullable Double ownSeconds(PoolReport pool) {
    return pool.serviceTimeSeconds() != null
        ? pool.serviceTimeSeconds()
        : pool.observed().holdSeconds();
  }

  private static void table(List<PoolReport> pools, List<Column> columns, PrintWriter out) {
    List<String[]> rows = new ArrayList<>();
    rows.add(columns.stream().map(Column::head).toArray(String[]::new));
    for (PoolReport pool : pools) {
      rows.add(columns.stream().map(column -> column.cell().apply(pool)).toArray(String[]::new));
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

  static void wrap(String lead, String text, PrintWriter out) {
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
