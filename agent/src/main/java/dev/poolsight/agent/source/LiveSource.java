package dev.poolsight.agent.source;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.decode.UndecodableException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Scrapes live endpoints, all in the same rounds, for a set time. */
final class LiveSource {
  private static final int MAX_PARALLEL_SCRAPES = 8;

  private static final String ACCEPT =
      "text/plain;version=0.0.4,application/openmetrics-text;q=0.8,text/*;q=0.5,*/*;q=0.1";

  private final HttpFetcher http;
  private final TargetSink targets;
  private final PrintWriter progress;
  private final WallClock clock;
  private final Decoders decoders = new Decoders();
  private int failures;
  private @Nullable HttpFailure lastFailure;

  LiveSource(HttpFetcher http, TargetSink targets, PrintWriter progress, WallClock clock) {
    this.http = http;
    this.targets = targets;
    this.progress = progress;
    this.clock = clock;
  }

  void watch(List<HttpUrl> urls, Duration watch, Duration interval) {
    List<String> names = urls.stream().map(url -> targets.newName(url.hostAndPort())).toList();
    String title = "Watching " + (urls.size() == 1 ? names.get(0) : urls.size() + " endpoints");
    ExecutorService scrapers = Executors.newFixedThreadPool(MAX_PARALLEL_SCRAPES);
    try (ProgressBar bar = new ProgressBar(progress, title)) {
      long samplesBefore = targets.samples();
      round(urls, names, scrapers);
      // A wrong URL or password should show at once; later failures may be the overload itself.
      if (lastFailure != null) {
        throw new BadInputException(String.valueOf(lastFailure.getMessage()), lastFailure);
      }
      if (targets.samples() == samplesBefore) {
        return;
      }
      long totalMillis = watch.toMillis();
      long startMillis = clock.nowMillis();
      for (long elapsed = 0; elapsed < totalMillis; ) {
        long due = Math.min(totalMillis, (elapsed / interval.toMillis() + 1) * interval.toMillis());
        while (elapsed < due) {
          show(bar, elapsed, totalMillis);
          clock.sleepUntil(startMillis + Math.min(due, elapsed + 1000));
          elapsed = clock.nowMillis() - startMillis;
        }
        round(urls, names, scrapers);
        elapsed = clock.nowMillis() - startMillis;
      }
      show(bar, totalMillis, totalMillis);
    } finally {
      scrapers.shutdownNow();
    }
    if (lastFailure != null) {
      progress.println("Failed scrapes: " + failures + ". The last: " + lastFailure.getMessage());
      progress.flush();
    }
  }

  private void show(ProgressBar bar, long elapsedMillis, long totalMillis) {
    String time = TimeFlags.clock(elapsedMillis) + " of " + TimeFlags.clock(totalMillis);
    bar.show(elapsedMillis, totalMillis, failures == 0 ? time : time + ", " + failures + " failed");
  }

  private void round(List<HttpUrl> urls, List<String> names, ExecutorService scrapers) {
    List<Future<HttpFetcher.Response>> scrapes = new ArrayList<>();
    for (HttpUrl url : urls) {
      scrapes.add(scrapers.submit(() -> http.send(url, ACCEPT, null)));
    }
    for (int i = 0; i < urls.size(); i++) {
      try {
        HttpFetcher.Response response = await(scrapes.get(i));
        targets.select(names.get(i));
        decode(urls.get(i), response);
      } catch (HttpFailure e) {
        failures++;
        lastFailure = e;
        targets.dropped("scrape_failed", String.valueOf(e.getMessage()));
      }
    }
  }

  private void decode(HttpUrl url, HttpFetcher.Response response) throws HttpFailure {
    if (response.status() == 404) {
      throw new HttpFailure(
          url, "HTTP 404; metrics are usually at /metrics or /actuator/prometheus", false);
    }
    if (response.status() != 200) {
      throw new HttpFailure(url, "HTTP " + response.status(), false);
    }
    try {
      decoders.decode(response.body(), response.timeMillis(), targets);
    } catch (UndecodableException e) {
      throw new HttpFailure(
          url,
          "the answer is not metrics ("
              + e.reason()
              + "). Give a metrics path such as /actuator/prometheus, or add --from to read a"
              + " Prometheus server",
          false);
    }
  }

  private static HttpFetcher.Response await(Future<HttpFetcher.Response> scrape)
      throws HttpFailure {
    try {
      return scrape.get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof HttpFailure failure) {
        throw failure;
      }
      throw new IllegalStateException("A scrape failed unexpectedly.", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted during a scrape.", e);
    }
  }
}
