package dev.poolsight.analyzer.internal.attribution;

import static dev.poolsight.analyzer.internal.math.Unknown.orZero;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Places calls that take more time than the requests have left for them. They are then made while
 * another pool is held, as within a transaction or through a pool of HTTP connections, or else side
 * by side on threads that no metric shows.
 */
final class CallOverlap {
  /** Timers that straddle scrapes disagree by about this share of a request's time. */
  private static final double TIMER_ERROR_RATIO = 0.03;

  /** A pool holds a call if it has this share of the call's time: the call's timer starts first. */
  private static final double HOLDS_RATIO = 0.85;

  /** Requests do some work of their own, however much of their time the calls could fill. */
  private static final double OWN_WORK_RATIO = 0.1;

  /** A share is kept in steps of this size, so that it does not move at every scrape. */
  private static final double SHARE_STEP = 0.01;

  private final PoolInfo top;
  private final ServiceInterval total;
  private final Map<String, Link> links;

  /**
   * Mean callers in the requests, and in each pool that could hold a call, that nothing explains.
   */
  private double room;

  private final Map<String, Double> roomByPool = new TreeMap<>();

  private CallOverlap(PoolInfo top, ServiceInterval total, Map<String, Link> links) {
    this.top = top;
    this.total = total;
    this.links = new HashMap<>(links);
  }

  /** The links, with one more for each call that overlaps. The top must have a request timer. */
  static Map<String, Link> addTo(
      Map<String, Link> links,
      List<PoolInfo> pools,
      PoolInfo top,
      List<ServiceInterval> intervals,
      ServiceInterval total,
      TopologyHints hints) {
    if (pools.stream().noneMatch(PoolInfo::isCall)) {
      return links;
    }
    CallOverlap overlap = new CallOverlap(top, total, links);
    List<String> calls = overlap.shareOut(pools, hints);
    if (overlap.exceeds(calls)) {
      // A job's calls need no room in the requests.
      calls.removeIf(
          call ->
              Following.probability(
                      TaskCounts.of(call, intervals, one -> one.requests().perSecond()), null)
                  < 0.5);
      overlap.place(calls);
    }
    return overlap.links;
  }

  /** Takes what is already placed off the room, and returns the other calls, the longest first. */
  private List<String> shareOut(List<PoolInfo> pools, TopologyHints hints) {
    room = orZero(total.requests().busy()) + orZero(total.failures().busy());
    List<String> calls = new ArrayList<>();
    for (PoolInfo pool : pools) {
      Link link = links.get(pool.name());
      String said = hints.parents().get(pool.name());
      boolean beneathTop =
          said == null ? pool.role() == PoolInfo.Role.BORROWED : said.equals(top.name());
      if (pool.isCall() && link == null && said == null) {
        calls.add(pool.name());
        continue;
      }
      double held = link != null ? link.heldRatio(top.name()) : beneathTop ? 1 : 0;
      room -= held * (busy(pool.name()) + orZero(total.pool(pool.name()).waiting()));
      if (held > 0 && !pool.isCall()) {
        roomByPool.put(pool.name(), busy(pool.name()));
      }
    }
    calls.sort(Comparator.comparingDouble(call -> -busy(call)));
    return calls;
  }

  private void place(List<String> calls) {
    for (String call : List.copyOf(calls)) {
      String holder = exceeds(calls) ? holderOf(call) : null;
      if (holder != null) {
        roomByPool.merge(holder, -busy(call), Double::sum);
        links.put(call, new Link(Link.Kind.BORROWED, 1, Map.of(holder, 1.0)));
        calls.remove(call);
      }
    }
    if (exceeds(calls)) {
      double steps = Math.rint((1 - OWN_WORK_RATIO) * room / busy(calls) / SHARE_STEP);
      Link link =
          new Link(Link.Kind.BORROWED, 1, Map.of(top.name(), Math.max(1, steps) * SHARE_STEP));
      calls.forEach(call -> links.put(call, link));
    }
  }

  /** The pool that the call fills most nearly, if any has room for it. */
  private @Nullable String holderOf(String call) {
    return roomByPool.entrySet().stream()
        .filter(pool -> pool.getValue() + noise(pool.getKey()) >= HOLDS_RATIO * busy(call))
        .filter(pool -> pool.getValue() > busy(call) / 2)
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(null);
  }

  private boolean exceeds(List<String> calls) {
    return !calls.isEmpty()
        && busy(calls) > Math.max(0, room) + TIMER_ERROR_RATIO * orZero(total.requests().busy());
  }

  private double noise(String pool) {
    Usage usage = total.pool(pool);
    return usage.timed() ? 0 : usage.gaugeNoise(busy(pool));
  }

  private double busy(List<String> pools) {
    return pools.stream().mapToDouble(this::busy).sum();
  }

  private double busy(String pool) {
    return orZero(total.pool(pool).busy());
  }
}
