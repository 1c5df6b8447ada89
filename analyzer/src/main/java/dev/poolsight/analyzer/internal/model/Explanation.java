package dev.poolsight.analyzer.internal.model;

import java.util.Map;

/** One account of the observations that still fits them, and the network that follows from it. */
public record Explanation(Kind kind, double probability, Network network) {
  /** What an explanation adds to the measured pools and cores. */
  public enum Kind {
    NOTHING_UNUSUAL,
    /** A station that no metric shows, at which callers queue. */
    HIDDEN_STATION,
    /** A hidden station whose throughput falls as more callers crowd in. */
    CONTENTION,
    /** A time that rose while load did not. */
    SLOWDOWN,
    /** Code that is still being compiled: the service as it will be once that is over. */
    WARMED_UP
  }

  /** The only explanation, when nothing else was weighed. */
  public static Explanation certain(Network network) {
    Station hidden = network.first(Station.Kind.HIDDEN);
    Kind kind =
        hidden == null
            ? Kind.NOTHING_UNUSUAL
            : hidden.contention() > 0 ? Kind.CONTENTION : Kind.HIDDEN_STATION;
    return new Explanation(kind, 1, network);
  }

  /** The same explanation, given something else that has this probability. */
  public Explanation weighted(double given) {
    return new Explanation(kind, probability * given, network);
  }

  /** The same explanation under a what-if. */
  public Explanation with(Map<String, Integer> sizes, int replicas) {
    return new Explanation(kind, probability, network.withSizes(sizes).withReplicas(replicas));
  }
}
