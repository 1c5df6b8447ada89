package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;

import dev.poolsight.analyzer.internal.database.Database;
import java.util.List;

/** A database's value in the results topic: JSON. An unknown number is NaN. */
public record DatabaseV1(int version, Body database) {
  private static final int VERSION = 1;

  record Body(
      String instance,
      String kind,
      long observedAtMillis,
      String machine,
      double maxConnections,
      double usableConnections,
      double connections,
      double cores,
      RateSeriesV1 busyCores,
      List<Schema> schemas) {}

  record Schema(RateSeriesV1 transactions, double connections) {}

  public static DatabaseV1 of(Database v) {
    Body body =
        new Body(
            v.instance(),
            v.kind(),
            v.observedAtMillis(),
            v.machine(),
            v.maxConnections(),
            v.usableConnections(),
            v.connections(),
            v.cores(),
            RateSeriesV1.of(v.busyCores()),
            each(v.schemas(), s -> new Schema(RateSeriesV1.of(s.transactions()), s.connections())));
    return new DatabaseV1(VERSION, body);
  }

  public Database read() {
    return new Database(
        database.instance,
        database.kind,
        database.observedAtMillis,
        database.machine,
        database.maxConnections,
        database.usableConnections,
        database.connections,
        database.cores,
        database.busyCores.read(),
        each(database.schemas, s -> new Database.Schema(s.transactions.read(), s.connections)));
  }

  public byte[] toBytes() {
    return StoredJson.write(this);
  }

  public static DatabaseV1 fromBytes(byte[] value) {
    DatabaseV1 stored = StoredJson.read(value, DatabaseV1.class);
    if (stored.version != VERSION) {
      throw new IllegalArgumentException("It is not a database of version " + VERSION + ".");
    }
    return stored;
  }
}
