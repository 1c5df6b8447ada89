package dev.poolsight.analyzer.internal.database;

import java.util.Collection;

/** Compares the connections that pools have open with those that a database counts. */
final class Connections {
  /** Pools open and close connections between two scrapes: this many, and this share. */
  private static final double SLACK = 1;

  private static final double SLACK_RATIO = 0.1;

  /** The exporter and the server's housekeeping have about this many. */
  private static final double OF_THE_SERVER = 3;

  private Connections() {}

  static double of(Collection<Client> pools) {
    return pools.stream().mapToDouble(Client::open).sum();
  }

  /** True, too, if the database does not count its connections. */
  static boolean fit(double open, double counted) {
    return !(open > counted + SLACK + SLACK_RATIO * open);
  }

  /** Whether these pools have all that were counted. */
  static boolean addUp(Collection<Client> pools, double counted) {
    return addUp(of(pools), counted);
  }

  static boolean addUp(double open, double counted) {
    return open > 0 && fit(open, counted) && counted <= open + OF_THE_SERVER + SLACK_RATIO * open;
  }
}
