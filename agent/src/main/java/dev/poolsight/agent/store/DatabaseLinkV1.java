package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.ifPresent;

import dev.poolsight.agent.assess.DatabaseLink;
import dev.poolsight.analyzer.internal.database.ProcessorCost;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The database behind one pool, in a result. An unknown number is NaN. */
record DatabaseLinkV1(
    String pool,
    @Nullable Server server,
    boolean configured,
    List<String> candidates,
    double perSecond,
    double cpuSeconds,
    double slowError,
    double fastError) {

  static DatabaseLinkV1 of(DatabaseLink v) {
    return new DatabaseLinkV1(
        v.pool(),
        ifPresent(v.server(), Server::of),
        v.configured(),
        v.candidates(),
        v.perSecond(),
        v.cost().seconds(),
        v.cost().slowError(),
        v.cost().fastError());
  }

  DatabaseLink read() {
    return new DatabaseLink(
        pool,
        ifPresent(server, Server::read),
        configured,
        candidates,
        perSecond,
        new ProcessorCost(cpuSeconds, slowError, fastError));
  }

  record Server(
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
    static Server of(DatabaseLink.Server v) {
      return new Server(
          v.name(),
          v.instance(),
          v.kind(),
          v.observedAtMillis(),
          v.cores(),
          v.busyCores(),
          v.maxConnections(),
          v.connections(),
          v.budgetConnections(),
          v.stale());
    }

    DatabaseLink.Server read() {
      return new DatabaseLink.Server(
          name,
          instance,
          kind,
          observedAtMillis,
          cores,
          busyCores,
          maxConnections,
          connections,
          budgetConnections,
          stale);
    }
  }
}
