package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.database.ProcessorCost;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The database behind one connection pool. What is unknown is NaN.
 *
 * @param server null if several databases, or several pools, fit equally well
 * @param candidates the instances that follow the pool, if it is not linked
 * @param perSecond borrows lately, over all replicas
 */
public record DatabaseLink(
    String pool,
    @Nullable Server server,
    boolean configured,
    List<String> candidates,
    double perSecond,
    ProcessorCost cost) {

  /**
   * A database as it stands.
   *
   * @param name what the config calls it, or else its instance
   * @param budgetConnections what its limit leaves for all the pools that are linked to it
   * @param stale whether its exporter has fallen silent
   */
  public record Server(
      String name,
      String instance,
      String kind,
      long observedAtMillis,
      double cores,
      double busyCores,
      double maxConnections,
      double connections,
      double budgetConnections,
      boolean stale) {

    public double utilisation() {
      return Math.min(1, busyCores / cores);
    }

    /** Whether more callers could only queue for its cores. */
    public boolean full() {
      return utilisation() >= Usage.FULL_RATIO;
    }

    public Server asStale() {
      return new Server(
          name,
          instance,
          kind,
          observedAtMillis,
          cores,
          busyCores,
          maxConnections,
          connections,
          budgetConnections,
          true);
    }
  }

  /** As reports spell it. */
  public String match() {
    return server == null ? "ambiguous" : configured ? "config" : "traffic";
  }

  /** Whether the pool's database has no processor time left to give. */
  public boolean full() {
    return server != null && server.full();
  }

  boolean resembles(DatabaseLink other) {
    return pool.equals(other.pool) && match().equals(other.match()) && full() == other.full();
  }

  /** Why the database sets no limit here; null if it does. */
  public @Nullable String doubt() {
    if (server == null) {
      return pool
          + " may borrow from "
          + String.join(" or ", candidates)
          + ", which its database key in the config would settle";
    }
    return Double.isNaN(server.utilisation())
        ? "the cores of the database " + server.name + " are not measured"
        : null;
  }
}
