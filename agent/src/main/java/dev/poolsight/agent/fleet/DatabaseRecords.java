package dev.poolsight.agent.fleet;

import dev.poolsight.analyzer.internal.database.Database;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The latest window of every database, whichever agent owns it. Any thread may call it. */
public final class DatabaseRecords {
  private record Published(Database database, long timestampMillis) {}

  private final Runnable onChange;
  private final Map<String, Published> byInstance = new TreeMap<>();
  private volatile Map<String, String> machines = Map.of();

  DatabaseRecords(Runnable onChange) {
    this.onChange = onChange;
  }

  /** Takes a database's record, or its tombstone. */
  public synchronized void put(String instance, @Nullable Database database, long timestampMillis) {
    if (database == null) {
      byInstance.remove(instance);
    } else {
      byInstance.put(instance, new Published(database, timestampMillis));
    }
    if (database == null || !database.machine().equals(machines.get(instance))) {
      listMachines();
    }
    onChange.run();
  }

  synchronized void removeBefore(long oldestMillis) {
    if (byInstance.values().removeIf(entry -> entry.timestampMillis < oldestMillis)) {
      listMachines();
      onChange.run();
    }
  }

  /** By instance. */
  public synchronized List<Database> all() {
    return byInstance.values().stream().map(Published::database).toList();
  }

  /** Where each database runs, by instance. It is the same object for as long as that holds. */
  public Map<String, String> machines() {
    return machines;
  }

  private void listMachines() {
    Map<String, String> listed = new TreeMap<>();
    byInstance.forEach((instance, entry) -> listed.put(instance, entry.database.machine()));
    machines = Map.copyOf(listed);
  }
}
