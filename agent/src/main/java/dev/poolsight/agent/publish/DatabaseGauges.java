package dev.poolsight.agent.publish;

import dev.poolsight.agent.report.DatabaseReport;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The metrics about the database behind each pool. */
final class DatabaseGauges {
  static final List<Gauge> ALL =
      List.of(
          of(
              "poolsight_database_utilisation_ratio",
              "Share of the cores of a pool's database that are busy, for all its clients.",
              DatabaseReport::utilisation),
          of(
              "poolsight_database_connections_ratio",
              "Share of the database's `max_connections` that are open, from all its clients.",
              DatabaseGauges::connectionsRatio),
          of(
              "poolsight_database_cpu_per_borrow_seconds",
              "The database's processor time for one borrow from the pool.",
              DatabaseReport::cpuSecondsPerBorrow));

  private DatabaseGauges() {}

  private static @Nullable Double connectionsRatio(DatabaseReport database) {
    Integer open = database.connections();
    Integer most = database.maxConnections();
    return open == null || most == null || most == 0 ? null : open / (double) most;
  }

  private static Gauge of(
      String name, String help, Function<DatabaseReport, @Nullable Number> value) {
    return new Gauge(
        name,
        List.of("pool", "database"),
        help,
        (report, sink) -> {
          for (DatabaseReport each :
              Objects.requireNonNullElse(report.databases(), List.<DatabaseReport>of())) {
            String database = each.database();
            if (database != null) {
              sink.add(value.apply(each), each.pool(), database);
            }
          }
        });
  }
}
