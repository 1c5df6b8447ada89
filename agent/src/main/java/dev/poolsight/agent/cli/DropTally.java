package dev.poolsight.agent.cli;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.Printable;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** Counts unusable input by cause, keeping the first example of each. */
final class DropTally implements Drops {
  private final Map<String, Long> counts = new TreeMap<>();
  private final Map<String, String> examples = new HashMap<>();

  @Override
  public void dropped(String cause, String detail) {
    counts.merge(cause, 1L, Long::sum);
    examples.putIfAbsent(cause, detail);
  }

  void print(PrintWriter err) {
    counts.forEach(
        (cause, count) ->
            err.println(
                "poolsight: skipped "
                    + count
                    + " ("
                    + cause
                    + "), first: "
                    + Printable.of(examples.getOrDefault(cause, ""))));
  }
}
