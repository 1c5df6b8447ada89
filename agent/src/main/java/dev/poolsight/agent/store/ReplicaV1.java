package dev.poolsight.agent.store;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.recognise.MetricMapping;
import dev.poolsight.agent.window.ServiceWindow;
import dev.poolsight.agent.window.table.Replica;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.Series;
import dev.poolsight.agent.window.table.SeriesTable;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The stored form of a replica. Each value is written as its step from the one before. */
public final class ReplicaV1 {
  private static final int VERSION = 1;

  private ReplicaV1() {}

  /** Null once the replica has departed. */
  public static byte @Nullable [] toBytes(ServiceWindow window, String id) {
    Replica replica = window.replica(id);
    if (replica == null) {
      return null;
    }
    ByteWriter out = new ByteWriter(VERSION);
    out.flags(
        replica.origin != null,
        replica.serviceLabelled,
        replica.wholeScrapes,
        replica.container != null,
        replica.isStray());
    if (replica.origin != null) {
      out.text(replica.origin);
    }
    out.hash(replica.scraper);
    out.whole(replica.offsetMillis);
    out.whole(replica.firstSeenMillis);
    write(out, replica.own);
    if (replica.container != null) {
      write(out, replica.container);
    }
    Map<Integer, String> endpoints = replica.own.layout.endpoints();
    boolean pooled = replica.own.timeline.rows.stream().anyMatch(row -> !row.pooledParts.isEmpty());
    if (pooled || !endpoints.isEmpty()) {
      EndpointNamesV1.write(out, endpoints);
    }
    for (Row row : pooled ? replica.own.timeline.rows : List.<Row>of()) {
      out.count(row.pooledParts.size());
      row.pooledParts.forEach(out::hash);
    }
    return out.toBytes();
  }

  private static void write(ByteWriter out, SeriesTable track) {
    List<Row> rows = track.timeline.rows;
    out.count(rows.size());
    long time = 0;
    long lag = 0;
    for (Row row : rows) {
      boolean hasStart = row.deltaStartMillis != Sample.NO_TIME;
      out.flags(row.contradictory, row.overflowed, hasStart);
      out.whole(row.timeMillis - time);
      time = row.timeMillis;
      out.whole(row.arrivalMillis - time - lag);
      lag = row.arrivalMillis - time;
      if (hasStart) {
        out.whole(time - row.deltaStartMillis);
      }
    }
    out.count(track.layout.size());
    for (int column = 0; column < track.layout.size(); column++) {
      Series series = track.layout.get(column);
      boolean constant = isConstant(rows, column);
      out.hash(series.source().id());
      out.count((series.variant() << 1) | (constant ? 1 : 0));
      out.name(series.pool());
      out.hash(series.labels());
      double base = 0;
      for (Row row : constant ? rows.subList(0, 1) : rows) {
        out.number(row.get(column), base);
        base = row.has(column) ? row.get(column) : base;
      }
    }
  }

  private static boolean isConstant(List<Row> rows, int column) {
    for (Row row : rows) {
      if (row.get(column) != rows.get(0).get(column)) {
        return false;
      }
    }
    return !rows.isEmpty();
  }

  public static void restore(ServiceWindow window, String id, byte[] bytes) {
    SeriesTable.Context context = window.context();
    ByteReader in = new ByteReader(bytes, VERSION, "stored replica");
    int flags = in.flags();
    Replica replica = new Replica(id, (flags & 1) != 0 ? in.text() : null, context);
    replica.serviceLabelled = (flags & 2) != 0;
    replica.wholeScrapes = (flags & 4) != 0;
    replica.scraper = in.hash();
    replica.offsetMillis = in.whole();
    replica.firstSeenMillis = in.whole();
    List<Row> rows = read(in, replica.own, context);
    if ((flags & 8) != 0) {
      replica.container = new SeriesTable(context, true);
      read(in, replica.container, context);
    }
    replica.own.layout.name(EndpointNamesV1.read(in));
    for (Row row : in.hasMore() ? rows : List.<Row>of()) {
      row.pooledParts = IntStream.range(0, in.size()).mapToObj(part -> in.hash()).toList();
    }
    window.restore(replica, (flags & 16) != 0);
  }

  /** Returns the rows as they were stored, before any is trimmed. */
  private static List<Row> read(ByteReader in, SeriesTable track, SeriesTable.Context context) {
    List<Row> rows = track.timeline.rows;
    long time = 0;
    long lag = 0;
    for (int left = in.size(); left > 0; left--) {
      int flags = in.flags();
      time += in.whole();
      lag += in.whole();
      Row row = new Row(time, time + lag, 0);
      row.contradictory = (flags & 1) != 0;
      row.overflowed = (flags & 2) != 0;
      row.deltaStartMillis = (flags & 4) != 0 ? time - in.whole() : Sample.NO_TIME;
      rows.add(row);
    }
    for (int left = in.size(); left > 0; left--) {
      MetricMapping source = context.catalogue().source(in.hash());
      int head = in.count();
      String pool = in.name();
      int labels = in.hash();
      // A series that the catalogue no longer has is read past.
      int column =
          source == null ? -1 : track.layout.add(Series.of(source, head >>> 1, pool, labels));
      double base = 0;
      for (int i = 0; i < rows.size(); i++) {
        double value = (head & 1) != 0 && i > 0 ? base : in.number(base);
        base = Double.isNaN(value) ? base : value;
        if (column >= 0) {
          rows.get(i).set(column, value);
        }
      }
    }
    List<Row> stored = List.copyOf(rows);
    track.timeline.trim(null);
    return stored;
  }
}
