package dev.poolsight.agent.recognise;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.EntryConfig;
import dev.poolsight.testkit.Generated;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PoolsTableTest {
  private static final List<Map.Entry<String, String>> WORDS =
      List.of(
          Map.entry("size", "size"),
          Map.entry("busy", "busy"),
          Map.entry("waiting", "queue"),
          Map.entry("completions", "throughput"),
          Map.entry("hold_seconds", "hold time"),
          Map.entry("wait_seconds", "wait time"),
          Map.entry("rejections", "rejections"),
          Map.entry("requests", "throughput and latency"),
          Map.entry("in_flight", "requests in flight"),
          Map.entry("cpu_seconds", "CPU time"),
          Map.entry("cores", "cores"),
          Map.entry("throttled_periods", "throttling"),
          Map.entry("gc_pauses", "GC pauses"),
          Map.entry("uptime_seconds", "uptime"));

  @Test
  void theManualsTableIsTheCatalogue() throws Exception {
    StringBuilder table =
        new StringBuilder(
            """
            | Library | Kind | Role | Gives | Metrics | Notes |
            |---|---|---|---|---|---|
            """);
    for (Entry entry : Catalogue.of(Config.defaults()).entries()) {
      EntryConfig config = entry.config();
      table.append(
          Stream.of(
                  config.title(),
                  "`" + config.kind() + "`",
                  config.role().name().toLowerCase(Locale.ROOT),
                  WORDS.stream()
                      .filter(word -> entry.slot(word.getKey()) >= 0)
                      .filter(word -> !entry.isCall() || !word.getKey().equals("size"))
                      .map(Map.Entry::getValue)
                      .collect(Collectors.joining(", ")),
                  metrics(entry),
                  Objects.requireNonNullElse(config.note(), ""))
              .collect(Collectors.joining(" | ", "| ", " |\n")));
    }
    Generated.requireSection("docs/pools.md", "pools", table.toString());
  }

  /** For a pool, the spellings of the first gauge; otherwise of its timers and counters. */
  private static String metrics(Entry entry) {
    EntryConfig config = entry.config();
    Stream<String> selectors =
        entry.isPool() && !entry.isCall()
            ? config
                .gauges()
                .getOrDefault("busy", config.gauges().values().iterator().next())
                .stream()
            : Stream.of(
                    config.timers(),
                    entry.isCall() ? Map.<String, List<String>>of() : config.counters())
                .flatMap(facts -> facts.values().stream())
                .flatMap(List::stream);
    return selectors
        .map(selector -> "`" + Selector.parse(selector).stem() + "`")
        .distinct()
        .collect(Collectors.joining(", "));
  }
}
