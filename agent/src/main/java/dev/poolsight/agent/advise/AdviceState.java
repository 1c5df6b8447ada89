package dev.poolsight.agent.advise;

import dev.poolsight.agent.report.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** What the adviser remembers of one service. Immutable. */
public final class AdviceState {
  public static final AdviceState EMPTY = new AdviceState(new Stored(Pace.NEW, Map.of(), Map.of()));

  private static final byte VERSION = 1;

  /** The stored form: after the version byte, this as JSON. Both maps are by pool name. */
  record Stored(Pace pace, Map<String, PoolMemory> pools, Map<String, Grant> grants) {
    Stored {
      Objects.requireNonNull(pace);
      pools = new TreeMap<>(pools);
      grants = new TreeMap<>(grants);
    }
  }

  final Stored stored;

  AdviceState(Stored stored) {
    this.stored = stored;
  }

  /** Reads what {@link #toBytes} wrote; anything else is an {@link IllegalArgumentException}. */
  public static AdviceState fromBytes(byte[] bytes) {
    if (bytes.length == 0 || bytes[0] != VERSION) {
      String found = bytes.length == 0 ? "is empty" : "has version " + bytes[0];
      throw new IllegalArgumentException(
          "The saved advice " + found + "; this agent reads version " + VERSION + ".");
    }
    try {
      Stored stored = Json.MAPPER.readValue(bytes, 1, bytes.length - 1, Stored.class);
      if (stored == null) {
        throw new IOException("The state is null.");
      }
      return new AdviceState(stored);
    } catch (IOException e) {
      throw new IllegalArgumentException("The saved advice is damaged.", e);
    }
  }

  public byte[] toBytes() {
    try {
      byte[] json = Json.MAPPER.writeValueAsBytes(stored);
      byte[] bytes = new byte[json.length + 1];
      bytes[0] = VERSION;
      System.arraycopy(json, 0, bytes, 1, json.length);
      return bytes;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof AdviceState state && stored.equals(state.stored);
  }

  @Override
  public int hashCode() {
    return stored.hashCode();
  }

  @Override
  public String toString() {
    return stored.toString();
  }
}
