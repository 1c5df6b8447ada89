package dev.poolsight.benchmarks.scorecard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.poolsight.benchmarks.scorecard.gate.Figure;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Runs {@code analyze} on each case under a folder, and has Python evaluate the case's check. */
final class CaseChecks {
  /** Reads pairs of a check and a document, and prints why each fails, or an empty string. */
  private static final String EVALUATE =
      """
      import json, sys
      def failure(check, d):
          try:
              names = {"d": d, "s": d["services"][0], "by_name": {x["service"]: x for x in d["services"]}}
              return "" if eval(check, names) else "false"
          except Exception as e:
              return repr(e)
      print(json.dumps([failure(*pair) for pair in json.load(sys.stdin.buffer)]))
      """;

  private record Checked(String name, String want, String commandFailure) {}

  private CaseChecks() {}

  static boolean hasPython() {
    try {
      return new ProcessBuilder("python3", "-I", "-c", "").start().waitFor() == 0;
    } catch (IOException e) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  static void print(Path folder, Sheet sheet) throws IOException {
    List<Checked> cases = new ArrayList<>();
    ArrayNode pairs = Analyzed.JSON.createArrayNode();
    for (Path one : RecordingScore.foldersWith("case.json", folder, sheet)) {
      JsonNode stated = Analyzed.JSON.readTree(one.resolve("case.json").toFile());
      List<String> arguments = inputs(one);
      stated.path("args").forEach(argument -> arguments.add(argument.asText()));
      Analyzed answer = Analyzed.run(arguments);
      pairs.addArray().add(stated.path("check").asText()).add(answer.document());
      cases.add(
          new Checked(
              folder.relativize(one).toString(), stated.path("want").asText(), answer.failure()));
    }
    JsonNode failures = evaluate(pairs);

    sheet.heading(cases.size() + " cases");
    List<String> failed = new ArrayList<>();
    for (int i = 0; i < cases.size(); i++) {
      Checked one = cases.get(i);
      String why = one.commandFailure.isEmpty() ? failures.get(i).asText() : one.commandFailure;
      sheet.keep(Figure.holds("cases/" + one.name, why.isEmpty()));
      if (!why.isEmpty()) {
        failed.add(one.name);
        sheet.detail(one.name + ": " + why + "; want: " + one.want);
      }
    }
    String held = (cases.size() - failed.size()) + " of " + cases.size();
    sheet.row("checks that hold", held, "-", "all", failed.isEmpty());
    if (!failed.isEmpty()) {
      sheet.line("not: " + String.join(", ", failed));
    }
  }

  private static List<String> inputs(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return new ArrayList<>(
          files
              .filter(file -> file.getFileName().toString().matches("(input|scrapes).*"))
              .map(Path::toString)
              .sorted()
              .toList());
    }
  }

  private static JsonNode evaluate(ArrayNode pairs) throws IOException {
    Process python =
        new ProcessBuilder("python3", "-I", "-c", EVALUATE)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try {
      try (OutputStream in = python.getOutputStream()) {
        Analyzed.JSON.writeValue(in, pairs);
      }
      JsonNode failures = Analyzed.JSON.readTree(python.getInputStream());
      if (failures.size() != pairs.size()) {
        throw new IOException(
            "python3 answered " + failures.size() + " of " + pairs.size() + " checks.");
      }
      return failures;
    } finally {
      python.destroy();
    }
  }
}
