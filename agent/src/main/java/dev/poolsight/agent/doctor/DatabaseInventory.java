package dev.poolsight.agent.doctor;

import dev.poolsight.agent.assess.DatabaseLink;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.analyzer.internal.database.Database;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What is known of a database, and which pools are linked to it. */
final class DatabaseInventory {
  private DatabaseInventory() {}

  static Checkup.Database of(Database database, Map<String, WhatIfInputs> services) {
    List<Checkup.Client> clients = new ArrayList<>();
    services.forEach(
        (service, inputs) -> {
          for (DatabaseLink link : inputs.dependencies().databases()) {
            DatabaseLink.Server server = link.server();
            if (server == null
                ? link.candidates().contains(database.instance())
                : server.instance().equals(database.instance())) {
              clients.add(new Checkup.Client(service, link.pool(), link.match()));
            }
          }
        });
    return new Checkup.Database(
        database.instance(),
        database.kind(),
        database.machine().isEmpty() ? null : database.machine().replaceFirst("^/+", ""),
        known(database.cores()),
        Double.isNaN(database.maxConnections()) ? null : (int) database.maxConnections(),
        clients,
        gap(database));
  }

  private static @Nullable String gap(Database database) {
    if (Double.isNaN(database.maxConnections())) {
      return "Its max_connections is not reported, so it has no host and no budget. Keep the"
          + " exporter's settings in the metrics pipeline, and run one exporter for each server.";
    } else if (database.busyCores().isEmpty()) {
      return "The processor of its host is not reported, so it sets no limit. Scrape node"
          + " exporter or cAdvisor there, or give the database's `host` in the config file.";
    }
    return Double.isNaN(database.cores())
        ? "Its container has no quota, so it sets no limit. Give its `cores` in the config file."
        : null;
  }

  private static @Nullable Double known(double value) {
    return Double.isNaN(value) ? null : value;
  }
}
