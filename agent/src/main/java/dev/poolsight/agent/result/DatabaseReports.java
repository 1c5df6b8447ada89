package dev.poolsight.agent.result;

import static dev.poolsight.agent.assess.Formats.known;
import static dev.poolsight.agent.assess.Formats.knownCount;

import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.DatabaseLink;
import dev.poolsight.agent.report.DatabaseReport;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The databases of the result document. */
final class DatabaseReports {
  private DatabaseReports() {}

  /** Null if no pool of the service has one. */
  static @Nullable List<DatabaseReport> of(Assessment service) {
    List<DatabaseLink> links = service.inputs().dependencies().databases();
    return links.isEmpty() ? null : links.stream().map(DatabaseReports::of).toList();
  }

  private static DatabaseReport of(DatabaseLink link) {
    DatabaseLink.Server server = link.server();
    Double perSecond = known(link.perSecond());
    if (server == null) {
      return new DatabaseReport(
          null,
          null,
          link.pool(),
          link.match(),
          link.candidates(),
          perSecond,
          null,
          null,
          null,
          null,
          null,
          null);
    }
    return new DatabaseReport(
        server.name(),
        server.kind(),
        link.pool(),
        link.match(),
        null,
        perSecond,
        known(link.cost().seconds()),
        known(server.cores()),
        known(server.utilisation()),
        knownCount(server.maxConnections()),
        knownCount(server.connections()),
        knownCount(server.budgetConnections()));
  }
}
