package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.graph.Node;
import dev.poolsight.analyzer.internal.graph.Place;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;

/** Words for a station in another service. */
public final class PlaceWords {
  private PlaceWords() {}

  /** As in "the 4 connections of HikariPool-1 in inventory". */
  public static String what(Place place) {
    Station.Id station = place.station();
    PoolInfo pool = place.pool();
    if (place.kind() == Node.Kind.DATABASE) {
      return "the processor of the database " + place.node();
    } else if (station != null && station.kind() == Station.Kind.CPU) {
      return "the processor of " + place.node();
    } else if (station == null || pool == null) {
      return place.node();
    } else if (pool.isCall()) {
      return unmeasured(pool.name()) + ", which " + place.node() + " calls";
    }
    String part =
        station.kind() == Station.Kind.POOL
            ? AssessedPool.phrase(pool, place.size() > 0 ? place.size() : Double.NaN)
            : unmeasured(pool.name());
    return part + " in " + place.node();
  }

  /** What no metric shows beneath a pool, or at the target of calls. */
  public static String unmeasured(String pool) {
    return PoolInfo.isCall(pool)
        ? "something at " + PoolInfo.target(pool)
        : "something unmeasured beneath " + pool;
  }

  /** As in "web -> basket -> stock". */
  public static String path(String caller, Place place) {
    return caller + " -> " + String.join(" -> ", place.path());
  }
}
