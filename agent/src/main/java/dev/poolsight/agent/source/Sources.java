package dev.poolsight.agent.source;

import dev.poolsight.agent.BadInputException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads the sources named on a command line. */
public final class Sources {
  private static final Duration SCRAPE_INTERVAL = Duration.ofSeconds(5);
  private static final Duration SCRAPE_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration QUERY_TIMEOUT = Duration.ofSeconds(60);

  private Sources() {}

  /**
   * Reads files, standard input ("-") and URLs. A URL is a live metrics endpoint or, with {@code
   * --from}, a Prometheus server. The sink is never called from two threads at once.
   *
   * @param progress takes the progress bar and notes for the user
   * @throws BadInputException if a source cannot be read, or none holds any metrics
   */
  public static void read(
      List<String> sources, SourceOptions options, SourceSink sink, PrintWriter progress) {
    read(sources, options, sink, progress, System.getenv(), new WallClock.Real());
  }

  static void read(
      List<String> sources,
      SourceOptions options,
      SourceSink sink,
      PrintWriter progress,
      Map<String, String> environment,
      WallClock clock) {
    List<String> files = new ArrayList<>();
    List<HttpUrl> urls = new ArrayList<>();
    for (String source : new LinkedHashSet<>(sources)) {
      if (source.contains("://")) {
        urls.add(HttpUrl.parse(source));
      } else {
        files.add(source);
      }
    }
    if (options.from == null && (options.to != null || options.match != null)) {
      throw new BadInputException("--to and --match need --from, the start of the range to read.");
    }
    if (options.from != null && urls.isEmpty()) {
      throw new BadInputException(
          "--from reads a Prometheus server. Give its URL, as in http://localhost:9090.");
    }
    TargetSink targets = new TargetSink(sink);
    if (!files.isEmpty()) {
      new FileSource(targets, options.interval, progress, clock).read(files);
    }
    if (urls.isEmpty()) {
      return;
    }
    Duration timeout = options.from == null ? SCRAPE_TIMEOUT : QUERY_TIMEOUT;
    HttpFetcher http =
        new HttpFetcher(
            Credentials.authorization(options, environment),
            Credentials.headers(options, environment),
            Objects.requireNonNullElse(options.timeout, timeout),
            clock);
    if (options.from == null) {
      Duration interval = Objects.requireNonNullElse(options.interval, SCRAPE_INTERVAL);
      new LiveSource(http, targets, progress, clock).watch(urls, options.watch, interval);
      return;
    }
    long nowMillis = clock.nowMillis();
    long fromMillis = TimeFlags.timeMillis("--from", options.from, nowMillis);
    long toMillis =
        TimeFlags.timeMillis("--to", Objects.requireNonNullElse(options.to, "now"), nowMillis);
    for (HttpUrl url : urls) {
      new PrometheusSource(http, url, options.match, targets, progress).read(fromMillis, toMillis);
    }
  }
}
