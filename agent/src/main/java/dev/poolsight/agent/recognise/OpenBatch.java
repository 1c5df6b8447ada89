package dev.poolsight.agent.recognise;

import dev.poolsight.agent.decode.Sample;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The facts of one scrape of one target, while they are being read. */
final class OpenBatch {
  /** The points of one scrape are stamped within this time of each other. */
  private static final long SCRAPE_MILLIS = 1000;

  /** Fewer facts than this are pieces of a stream that does not come scrape by scrape. */
  private static final int SMALLEST_SCRAPE = 4;

  /**
   * Of the endpoints in one batch, this many are named: the costliest. A service keeps far fewer.
   */
  private static final int MAX_ENDPOINTS = 256;

  private record Endpoint(int labels, String name, double seconds) {}

  /** A histogram: its buckets' sources, and a fact that has all but their id and value. */
  private record Histogram(List<MetricMapping> sources, Fact shape) {}

  final Target target;
  private final List<Fact> facts = new ArrayList<>(48);
  private @Nullable Map<Histogram, HistogramMoments> histograms;

  /** The series so far, kept once it takes a repeat to show where the next scrape starts. */
  private @Nullable Set<Long> series;

  private final List<Endpoint> endpoints = new ArrayList<>();

  private long firstMillis;
  private boolean oneScrape = true;
  private long processStartMillis = Sample.NO_TIME;

  OpenBatch(Target target) {
    this.target = target;
    this.series = target.replicaLabelled() ? null : new HashSet<>();
  }

  /** Adds the fact, unless it belongs to the next scrape. */
  boolean offer(Fact fact, boolean isStartTime) {
    if (facts.isEmpty()) {
      firstMillis = fact.timeMillis();
    }
    if (oneScrape && startsNextScrape(fact)) {
      if (facts.size() >= SMALLEST_SCRAPE) {
        return false;
      }
      oneScrape = false;
    }
    facts.add(fact);
    if (isStartTime && !target.replicaLabelled()) {
      processStartMillis = Math.round(fact.value() * 1000);
    }
    return true;
  }

  private boolean startsNextScrape(Fact fact) {
    boolean later = Math.abs(fact.timeMillis() - firstMillis) > SCRAPE_MILLIS;
    // Another time is not enough: an export of deltas stamps its gauges later than its counters.
    if (later && series == null) {
      series = new HashSet<>();
      for (Fact earlier : facts) {
        series.add(earlier.seriesKey());
      }
    }
    return (series != null && !series.add(fact.seriesKey())) || (later && !target.wholeScrapes());
  }

  void addBucket(List<MetricMapping> sources, Fact shape, double boundSeconds, double countUpTo) {
    if (histograms == null) {
      histograms = new LinkedHashMap<>();
    }
    histograms
        .computeIfAbsent(new Histogram(sources, shape), unused -> new HistogramMoments())
        .add(boundSeconds, countUpTo);
  }

  /** Names the endpoint whose time a fact of this batch gives. */
  void name(Fact time, String endpoint) {
    endpoints.add(new Endpoint(time.labels(), endpoint, time.value()));
  }

  private Map<Integer, String> costliestEndpoints() {
    if (endpoints.size() > MAX_ENDPOINTS) {
      endpoints.sort(Comparator.comparingDouble(Endpoint::seconds).reversed());
    }
    Map<Integer, String> names = new HashMap<>();
    for (int i = 0; i < endpoints.size() && names.size() < MAX_ENDPOINTS; i++) {
      names.put(endpoints.get(i).labels, endpoints.get(i).name);
    }
    return names;
  }

  /** Null when nothing of use was added. */
  @Nullable FactBatch close(long arrivalMillis) {
    boolean showsProcess = oneScrape && facts.size() >= SMALLEST_SCRAPE;
    if (histograms != null) {
      histograms.forEach(this::fold);
    }
    return facts.isEmpty()
        ? null
        : new FactBatch(
            target,
            arrivalMillis,
            showsProcess ? processStartMillis : Sample.NO_TIME,
            facts,
            costliestEndpoints());
  }

  private void fold(Histogram histogram, HistogramMoments moments) {
    double[] totals = moments.totals();
    Fact shape = histogram.shape();
    for (int i = 0; i < totals.length; i++) {
      facts.add(
          new Fact(
              histogram.sources().get(i).id(),
              shape.variant(),
              shape.pool(),
              shape.labels(),
              shape.timeMillis(),
              shape.startMillis(),
              totals[i]));
    }
  }
}
