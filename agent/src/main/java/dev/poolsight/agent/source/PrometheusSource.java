package dev.poolsight.agent.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.prometheus.QueryResponse;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a past range from a Prometheus server. It asks instant queries for range vectors, which
 * return the samples as scraped; {@code query_range} would repeat them at the times of its steps.
 */
final class PrometheusSource {
  private static final long FIRST_SLICE_MILLIS = 60_000;
  private static final long MIN_SLICE_MILLIS = 5_000;
  private static final long MAX_SLICE_MILLIS = 3_600_000;
  private static final int SMALL_ANSWER_BYTES = 2 << 20;
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\w:.]+");

  private static final Pattern REFUSES_NAME_PATTERN =
      Pattern.compile(
          "(?i)(?:unsupported|not supported).{0,80}(?:__name__|metric name)|(?:__name__|metric name).{0,80}(?:unsupported|not supported)");
  private static final Pattern MALFORMED = Pattern.compile("(?i)cannot parse|parse error|unparsed");

  private record Reply(QueryResponse parsed, int sizeBytes) {}

  private final HttpFetcher http;
  private final HttpUrl server;
  private final String matchers;
  private final TargetSink targets;
  private final PrintWriter progress;
  private boolean nameByName;

  PrometheusSource(
      HttpFetcher http,
      HttpUrl server,
      @Nullable String match,
      TargetSink targets,
      PrintWriter progress) {
    this.http = http;
    this.server = server;
    this.matchers = match == null ? "" : match.strip().replaceAll("^\\{|}$", "");
    this.targets = targets;
    this.progress = progress;
  }

  void read(long fromMillis, long toMillis) {
    if (fromMillis >= toMillis) {
      throw new BadInputException("--from must be earlier than --to, whose default is now.");
    }
    long samplesBefore = targets.samples();
    try (ProgressBar bar = new ProgressBar(progress, "Reading " + server.hostAndPort())) {
      List<String> names = wantedNames(fromMillis, toMillis);
      if (!names.isEmpty()) {
        targets.select(targets.newName(server.hostAndPort()));
        slices(names, fromMillis, toMillis, bar);
      }
    } catch (HttpFailure e) {
      String hint = e.isTooMuch() ? " Read fewer series with --match." : "";
      throw new BadInputException(e.getMessage() + hint, e);
    }
    if (targets.samples() == samplesBefore) {
      throw new BadInputException(
          String.format(
              "%s has no pool metrics from %s to %s%s.",
              server,
              Instant.ofEpochMilli(fromMillis),
              Instant.ofEpochMilli(toMillis),
              matchers.isEmpty() ? "" : " that match " + Printable.brief(matchers)));
    }
  }

  private List<String> wantedNames(long fromMillis, long toMillis) throws HttpFailure {
    String range = "start=" + seconds(fromMillis) + "&end=" + seconds(toMillis);
    return call(server.api("label/__name__/values", range), null).parsed().data().strings().stream()
        .filter(name -> PLAIN_NAME.matcher(name).matches())
        .filter(name -> wantsAnyPart(name.replace('.', '_')))
        .toList();
  }

  /** A native histogram is stored under the name without its suffixes. */
  private boolean wantsAnyPart(String name) {
    return targets.wants(name) || targets.wants(name + "_count");
  }

  /** Slices grow while answers are small, and shrink when the server or we find one too large. */
  private void slices(List<String> names, long fromMillis, long toMillis, ProgressBar bar)
      throws HttpFailure {
    long sliceMillis = FIRST_SLICE_MILLIS;
    long maxSliceMillis = MAX_SLICE_MILLIS;
    long afterMillis = fromMillis - 1;
    while (afterMillis < toMillis) {
      long endMillis = Math.min(toMillis, afterMillis + sliceMillis);
      try {
        Reply response = slice(names, endMillis - afterMillis, endMillis);
        // Prometheus 2 includes the start of a range, which the slice before had.
        response.parsed().samplesAfter(afterMillis, targets);
        afterMillis = endMillis;
        if (response.sizeBytes() < SMALL_ANSWER_BYTES) {
          sliceMillis = Math.min(maxSliceMillis, 2 * sliceMillis);
        }
      } catch (HttpFailure e) {
        if (!e.isTooMuch() || endMillis - afterMillis <= MIN_SLICE_MILLIS) {
          throw e;
        }
        sliceMillis = Math.max(MIN_SLICE_MILLIS, (endMillis - afterMillis) / 4);
        maxSliceMillis = sliceMillis;
      }
      long doneMillis = Math.max(0, afterMillis - fromMillis);
      bar.show(doneMillis, toMillis - fromMillis, 100 * doneMillis / (toMillis - fromMillis) + "%");
    }
  }

  /**
   * Google's managed Prometheus takes no regular expression on the name, so it is asked by name.
   */
  private Reply slice(List<String> names, long lengthMillis, long endMillis) throws HttpFailure {
    if (!nameByName) {
      try {
        return query("=~\"" + String.join("|", names), lengthMillis, endMillis);
      } catch (HttpFailure e) {
        if (!REFUSES_NAME_PATTERN.matcher(String.valueOf(e.getMessage())).find()) {
          throw e;
        }
        nameByName = true;
      }
    }
    List<QueryResponse> parts = new ArrayList<>();
    int sizeBytes = 0;
    for (String name : names) {
      Reply part = query("=\"" + name, lengthMillis, endMillis);
      parts.add(part.parsed());
      sizeBytes += part.sizeBytes();
      if (sizeBytes > HttpFetcher.MAX_BODY_BYTES) {
        throw new HttpFailure(server, "its answers for one slice of time are too large", true);
      }
    }
    return new Reply(QueryResponse.joined(parts), sizeBytes);
  }

  private Reply query(String nameTest, long lengthMillis, long endMillis) throws HttpFailure {
    String query = "{__name__" + nameTest + "\"," + matchers + "}[" + lengthMillis + "ms]";
    String form = "query=" + URLEncoder.encode(query, UTF_8) + "&time=" + seconds(endMillis);
    return call(server.api("query", ""), form);
  }

  private Reply call(HttpUrl api, @Nullable String form) throws HttpFailure {
    HttpFetcher.Response answer = http.send(api, "application/json", form);
    QueryResponse response;
    try {
      response = QueryResponse.parse(answer.body());
    } catch (UndecodableException e) {
      throw new HttpFailure(
          api,
          "HTTP "
              + answer.status()
              + ", and not from a Prometheus API. With --from, give the server's root URL",
          false);
    }
    if (response.status().equals("error")) {
      // 422 is "too many samples", and 503 the server's own time-out. VictoriaMetrics also
      // gives 422 for a malformed query.
      boolean malformed = MALFORMED.matcher(response.error()).find();
      boolean tooMuch = !malformed && (answer.status() == 422 || answer.status() == 503);
      String hint = malformed && !matchers.isEmpty() ? "; check --match" : "";
      throw new HttpFailure(api, "it says: " + http.redact(api, response.error()) + hint, tooMuch);
    }
    // Thanos and Mimir warn when part of their storage did not answer.
    for (String warning : response.warnings()) {
      targets.dropped("server_warning", server + " says: " + http.redact(api, warning));
    }
    return new Reply(response, answer.body().length);
  }

  private static String seconds(long millis) {
    return BigDecimal.valueOf(millis, 3).toPlainString();
  }
}
