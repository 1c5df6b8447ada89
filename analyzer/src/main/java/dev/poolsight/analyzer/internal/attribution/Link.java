package dev.poolsight.analyzer.internal.attribution;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * How a pool's work is tied to that of the other pools of its service.
 *
 * @param probability that its work follows the requests: 0 or 1 once the data have decided
 * @param heldRatios by pool, the share of the time spent in or waiting for this one that a slot of
 *     that pool is held for. Tasks that run side by side, or that nobody waits for, sum to under 1.
 */
public record Link(Kind kind, double probability, Map<String, Double> heldRatios) {

  /** What the pool is to the requests. */
  public enum Kind {
    /** An executor whose tasks come whatever the load. */
    BACKGROUND,
    /** A request keeps its thread while its tasks run, one after another. */
    AWAITED,
    /** The same with tasks that overlap, so that a request waits only for the longest. */
    PARALLEL,
    /** A request gives up its thread, and ends when its tasks do. */
    ASYNCHRONOUS,
    /** A request ends without waiting for its tasks. */
    FIRE_AND_FORGET,
    /** A pool that tasks borrow from, alone or beside the request threads. */
    BORROWED
  }

  public Link {
    heldRatios = Collections.unmodifiableMap(new TreeMap<>(heldRatios));
  }

  static Link background(double probability) {
    return new Link(Kind.BACKGROUND, probability, Map.of());
  }

  /** Whether it is an executor that is taken to be part of the requests. */
  public boolean followsRequests() {
    return kind != Kind.BACKGROUND && kind != Kind.BORROWED;
  }

  public boolean decided() {
    return probability == 0 || probability == 1;
  }

  public double heldRatio(String holder) {
    return heldRatios.getOrDefault(holder, 0.0);
  }

  /**
   * The executor that holds most of its time, since it is the tighter of those above; or the top.
   */
  String parent(String top) {
    return heldRatios.entrySet().stream()
        .filter(holder -> !holder.getKey().equals(top))
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(top);
  }
}
