package dev.poolsight.analyzer.internal.database;

import dev.poolsight.analyzer.internal.series.RateSeries;
import java.util.List;

/**
 * One window of a database server. What is unknown is NaN, or an empty series.
 *
 * @param instance its exporter, as the metrics name it
 * @param kind the catalogue entry
 * @param machine the host or pod that it runs on; empty if unknown
 * @param usableConnections those of maxConnections that the server does not keep for itself
 * @param connections open at the last scrape, from any client
 * @param busyCores of its machine
 * @param schemas the busiest of the databases that it counts apart, or else the server as one
 */
public record Database(
    String instance,
    String kind,
    long observedAtMillis,
    String machine,
    double maxConnections,
    double usableConnections,
    double connections,
    double cores,
    RateSeries busyCores,
    List<Schema> schemas) {

  /** Transactions or statements a second, and the connections that they come from. */
  public record Schema(RateSeries transactions, double connections) {}

  public Database {
    schemas = List.copyOf(schemas);
  }

  /** How often its exporter is scraped; 0 if it has no transactions to tell by. */
  public double scrapeSeconds() {
    return schemas.isEmpty() ? 0 : schemas.get(0).transactions.stepMillis() / 1000;
  }

  /** Whether it has this many connections open, or does not say. */
  public boolean canHold(double open) {
    return Connections.fit(open, connections);
  }
}
