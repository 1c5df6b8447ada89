package dev.poolsight.agent.store;

import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.history.LoadHistory.Change;
import dev.poolsight.analyzer.internal.history.LoadHistory.Level;
import dev.poolsight.analyzer.internal.history.LoadHistory.Peak;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A service's long history: a version byte, then the fields in order. Released agents ignore what
 * follows the last field: the levels shelved by a slowdown, the links between pools and the mixes,
 * if any, and then, if the service is in trouble, a {@link HealthV1} as JSON.
 */
public final class HistoryV1 {
  private static final int VERSION = 1;

  /** Marks the optional levels from before a slowdown. */
  private static final int SHELF = 1;

  /** Marks the optional links between pools, as JSON after its length. */
  private static final int LINKS = 'L';

  /** Marks the optional {@link HistoryMixesV1}, after their length. */
  private static final int MIXES = 'M';

  private HistoryV1() {}

  public static byte[] toBytes(LoadHistory memory) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeByte(VERSION);
      out.writeLong(memory.firstMillis());
      out.writeLong(memory.foldedUntilMillis());
      out.writeLong(memory.sinceMillis());
      write(out, memory.levels());
      out.writeShort(memory.peaks().size());
      for (Peak peak : memory.peaks()) {
        out.writeLong(peak.hour());
        out.writeDouble(peak.perSecond());
      }
      Outages outages = memory.outages();
      write(
          out,
          outages.upSeconds(),
          outages.pauses(),
          outages.pauseSeconds(),
          outages.restarts(),
          outages.downSeconds());
      Change change = memory.change();
      out.writeBoolean(change != null);
      if (change != null) {
        out.writeLong(change.atMillis());
        out.writeBoolean(change.deploy());
        out.writeBoolean(change.pool() != null);
        if (change.pool() != null) {
          out.writeUTF(change.pool());
        }
        write(out, change.timeRatio(), change.capacityRatio());
      }
      if (!memory.shelved().isEmpty()) {
        out.writeByte(SHELF);
        write(out, memory.shelved());
      }
      if (!memory.links().isEmpty()) {
        byte[] json = StoredJson.write(LinkV1.ByPool.of(memory.links()));
        out.writeByte(LINKS);
        out.writeInt(json.length);
        out.write(json);
      }
      byte[] mixes = HistoryMixesV1.toBytes(memory);
      if (mixes.length > 0) {
        out.writeByte(MIXES);
        out.writeInt(mixes.length);
        out.write(mixes);
      }
      HealthV1 health = HealthV1.of(memory.troubles());
      if (health != null) {
        out.write(StoredJson.write(health));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /**
   * Reads what {@link #toBytes} wrote.
   *
   * @throws IllegalArgumentException if the bytes are cut short or of a later version
   */
  public static LoadHistory fromBytes(byte[] bytes) {
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      int version = in.readUnsignedByte();
      if (version != VERSION) {
        throw new IllegalArgumentException(
            "The stored history has version "
                + version
                + ", but this release reads "
                + VERSION
                + ".");
      }
      long first = in.readLong();
      long folded = in.readLong();
      long since = in.readLong();
      List<Level> levels = readLevels(in);
      List<Peak> peaks = new ArrayList<>();
      for (int left = in.readUnsignedShort(); left > 0; left--) {
        peaks.add(new Peak(in.readLong(), in.readDouble()));
      }
      Outages outages =
          new Outages(
              in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble());
      Change change =
          in.readBoolean()
              ? new Change(
                  in.readLong(),
                  in.readBoolean(),
                  in.readBoolean() ? in.readUTF() : null,
                  in.readDouble(),
                  in.readDouble())
              : null;
      boolean hasShelf = in.available() > 0 && bytes[bytes.length - in.available()] == SHELF;
      in.skipBytes(hasShelf ? 1 : 0);
      List<Level> shelved = hasShelf ? readLevels(in) : List.of();
      Map<String, Link> links = Map.of();
      if (in.available() > 0 && bytes[bytes.length - in.available()] == LINKS) {
        in.skipBytes(1);
        links = StoredJson.read(in.readNBytes(in.readInt()), LinkV1.ByPool.class).read();
      }
      byte[] mixes = {};
      if (in.available() > 0 && bytes[bytes.length - in.available()] == MIXES) {
        in.skipBytes(1);
        mixes = in.readNBytes(in.readInt());
      }
      List<Trouble> troubles =
          in.available() == 0
              ? List.of()
              : StoredJson.read(in.readAllBytes(), HealthV1.class).read().troubles();
      return HistoryMixesV1.read(
          mixes,
          new LoadHistory(
              first, folded, since, levels, shelved, peaks, outages, change, troubles, links));
    } catch (IOException e) {
      throw new IllegalArgumentException("The stored history is cut short or damaged.", e);
    }
  }

  private static void write(DataOutputStream out, ServiceInterval slice) throws IOException {
    out.writeLong(slice.endMillis());
    write(out, slice.seconds(), slice.replicaSeconds());
    write(out, slice.requests());
    write(out, slice.failures());
    write(out, slice.cpu());
    out.writeShort(slice.pools().size());
    for (Map.Entry<String, Usage> pool : new TreeMap<>(slice.pools()).entrySet()) {
      out.writeUTF(pool.getKey());
      write(out, pool.getValue());
    }
  }

  private static void write(DataOutputStream out, List<Level> levels) throws IOException {
    out.writeShort(levels.size());
    for (Level level : levels) {
      out.writeInt(level.load());
      out.writeInt(level.shape());
      write(out, level.slice());
    }
  }

  private static List<Level> readLevels(DataInputStream in) throws IOException {
    List<Level> levels = new ArrayList<>();
    for (int left = in.readUnsignedShort(); left > 0; left--) {
      levels.add(new Level(in.readInt(), in.readInt(), readSlice(in)));
    }
    return levels;
  }

  private static ServiceInterval readSlice(DataInputStream in) throws IOException {
    Map<String, Usage> pools = new HashMap<>();
    ServiceInterval slice =
        new ServiceInterval(
            in.readLong(),
            in.readDouble(),
            in.readDouble(),
            readUsage(in),
            readUsage(in),
            readUsage(in),
            pools);
    for (int left = in.readUnsignedShort(); left > 0; left--) {
      pools.put(in.readUTF(), readUsage(in));
    }
    return slice;
  }

  private static void write(DataOutputStream out, Usage usage) throws IOException {
    write(
        out,
        usage.seconds(),
        usage.scrapes(),
        usage.completions(),
        usage.holdSeconds(),
        usage.holdSquaredSeconds(),
        usage.waitSeconds(),
        usage.rejections(),
        usage.busySeconds(),
        usage.waitingSeconds(),
        usage.slotSeconds());
  }

  private static Usage readUsage(DataInputStream in) throws IOException {
    return new Usage(
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble());
  }

  private static void write(DataOutputStream out, double... values) throws IOException {
    for (double value : values) {
      out.writeDouble(value);
    }
  }
}
