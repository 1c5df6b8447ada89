package dev.poolsight.agent.doctor;

import dev.poolsight.agent.Printable;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.window.MissingMetric;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Prints a checkup for a person. */
public final class CheckupText {

  /** The measures worth a word. The others come with one of these. */
  private static final Map<String, String> WORDS =
      Map.ofEntries(
          Map.entry("busy", "busy"),
          Map.entry("waiting", "queue"),
          Map.entry("completions", "throughput"),
          Map.entry("hold_seconds", "hold time"),
          Map.entry("hold_squared_seconds", "hold histogram"),
          Map.entry("wait_seconds", "wait time"),
          Map.entry("rejections", "rejections"),
          Map.entry("requests", "request timer"),
          Map.entry("request_squared_seconds", "request histogram"),
          Map.entry("in_flight", "requests in flight"),
          Map.entry("cpu_seconds", "CPU time"),
          Map.entry("cores", "cores"),
          Map.entry("throttled_periods", "throttling"),
          Map.entry("gc_pauses", "GC pauses"),
          Map.entry("uptime_seconds", "uptime"));

  private final PrintWriter out;

  private CheckupText(PrintWriter out) {
    this.out = out;
  }

  public static void print(Checkup checkup, PrintWriter out) {
    CheckupText text = new CheckupText(out);
    text.formats(checkup.formats());
    checkup.services().forEach(text::service);
    if (checkup.services().isEmpty()) {
      text.line("");
      text.line("No pool or request timer was recognised. docs/pools.md lists those that are.");
    }
    if (checkup.databases() != null) {
      checkup.databases().forEach(text::database);
    }
    text.ignored(checkup.ignored());
    text.dropped(checkup.dropped());
  }

  private void formats(Map<String, Long> formats) {
    line(
        formats.isEmpty()
            ? "Formats: none was recognised."
            : formats.entrySet().stream()
                .map(format -> format.getKey() + " (" + count(format.getValue(), "sample") + ")")
                .collect(Collectors.joining(", ", "Formats: ", "")));
  }

  private void service(Checkup.Service service) {
    line("");
    Double seconds = service.intervalSeconds();
    String rhythm =
        seconds != null
            ? count(service.intervals(), "interval")
                + String.format(Locale.ROOT, " of %,.0f s", seconds)
            : service.replicas() > 0 ? "one scrape, so only lifetime averages" : "no usable scrape";
    line(service.service() + ": " + count(service.replicas(), "replica") + ", " + rhythm);
    for (Checkup.Pool pool : service.pools()) {
      String size =
          pool.unbounded()
              ? "no bound"
              : pool.size() == null ? "size unknown" : "size " + pool.size();
      line("  " + pool.pool() + " (" + pool.kind() + ", " + size + ")" + words(pool.measures()));
    }
    if (service.calls() != null) {
      service.calls().forEach(this::call);
    }
    if (!service.measures().isEmpty()) {
      line("  each process" + words(service.measures()));
    }
    for (MissingMetric gap : service.gaps()) {
      line(
          (gap.blocking() ? "  BLOCKS A FIT: " : "  Weakens the fit: ")
              + (gap.pool() == null ? "the service" : gap.pool())
              + " lacks "
              + gap.missing()
              + ".");
      line("    " + gap.remedy());
    }
    if (service.gaps().isEmpty()) {
      line("  Nothing is missing.");
    }
  }

  private void database(Checkup.Database database) {
    line("");
    line(
        "Database "
            + database.instance()
            + " ("
            + database.kind()
            + ")"
            + (database.host() == null ? "" : " on " + database.host()));
    for (Checkup.Client client : database.clients()) {
      String pool = "  " + client.pool() + " of " + client.service();
      if (client.match().equals("ambiguous")) {
        line(pool + ", NOT LINKED: ambiguous, since the traffic does not single out this pair.");
        line("    Give the pool's `database` in the config file.");
      } else {
        line(pool + ", linked by " + client.match());
      }
    }
    if (database.clients().isEmpty()) {
      line("  It follows no pool so far. Give a pool's `database` in the config file to link it.");
    }
    if (database.gap() != null) {
      line("  " + database.gap());
    }
  }

  private void call(Checkup.Call call) {
    if (call.doubt() != null) {
      line("  calls " + call.target() + ", NOT MATCHED: " + call.doubt() + ".");
      line("    Say which service it is under `calls` in the config file.");
    } else if (call.service() != null) {
      line("  calls " + call.target() + ", which is " + call.service() + " by " + call.match());
    } else {
      line("  calls " + call.target() + ", which is matched to no service");
    }
  }

  private void ignored(Checkup.Ignored ignored) {
    if (ignored.samples() > 0
        || !ignored.processesWithoutPools().isEmpty()
        || ignored.unmatchedContainerSamples() > 0) {
      line("");
      line("Ignored:");
    }
    if (ignored.samples() > 0) {
      line(
          "  "
              + count(ignored.metrics(), "metric")
              + " ("
              + count(ignored.samples(), "sample")
              + ") that no entry of the catalogue reads.");
    }
    if (!ignored.poolLikeMetrics().isEmpty()) {
      line(
          "  These may be pools, which docs/pools.md shows how to add: "
              + Formats.some(ignored.poolLikeMetrics()));
    }
    if (ignored.draftCatalogue() != null) {
      line("  A draft for the config file, from the names alone. Check it, and add a hold timer:");
      ignored.draftCatalogue().lines().forEach(yaml -> line("    " + yaml));
    }
    if (!ignored.processesWithoutPools().isEmpty()) {
      line(
          "  Processes with no pool and no request timer: "
              + Formats.some(ignored.processesWithoutPools()));
    }
    if (ignored.unmatchedContainerSamples() > 0) {
      line(
          "  "
              + count(ignored.unmatchedContainerSamples(), "sample")
              + " of containers whose pod matches no replica. A replica needs a `pod` label or a"
              + " `k8s.pod.name`.");
    }
  }

  private void dropped(List<Checkup.Drop> drops) {
    if (!drops.isEmpty()) {
      line("");
      line("Dropped:");
    }
    drops.forEach(
        drop ->
            line(
                String.format(
                    Locale.ROOT,
                    "  %,d %s, first: %s",
                    drop.count(),
                    drop.cause(),
                    drop.example())));
  }

  private static String words(List<String> measures) {
    List<String> words = measures.stream().map(WORDS::get).filter(Objects::nonNull).toList();
    return words.isEmpty() ? "" : ": " + String.join(", ", words);
  }

  private static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  private void line(String text) {
    out.println(Printable.of(text));
  }
}
