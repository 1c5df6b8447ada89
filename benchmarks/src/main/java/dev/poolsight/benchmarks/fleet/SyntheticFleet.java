package dev.poolsight.benchmarks.fleet;

import java.io.IOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Replicas that each export every 15 s, evenly spread over that time. Exports are numbered in the
 * order in which they are due. Replicas differ in speed by up to 10%, and services in how far they
 * are through the recording.
 */
final class SyntheticFleet {
  static final long INTERVAL_MILLIS = 15_000;

  private static final int PHASES = 9;

  private final RecordedScrapes recording;
  private final Map<Integer, Stencil> stencils = new HashMap<>();
  private final String[] serviceNames;
  private final String[] replicaNames;
  private final long startMillis;

  SyntheticFleet(int replicas, int services, long startMillis, boolean swings) throws IOException {
    if (services < 1 || replicas % services != 0 || replicas < services) {
      throw new IllegalArgumentException("The replicas must divide evenly among the services.");
    }
    this.serviceNames = names("svc-%06d", services);
    this.replicaNames = names("pod-%08d", replicas);
    this.startMillis = startMillis;
    this.recording = new RecordedScrapes(swings);
  }

  int replicas() {
    return replicaNames.length;
  }

  int services() {
    return serviceNames.length;
  }

  long dueMillis(long export) {
    return startMillis + export * INTERVAL_MILLIS / replicas();
  }

  /** When the first of a service's exports at or after that time is due. */
  long nextDueMillis(String service, long fromMillis) {
    long export = Math.max(0, (fromMillis - startMillis) * replicas() / INTERVAL_MILLIS);
    export += Math.floorMod(Integer.parseInt(service.substring(4)) - export, services());
    while (dueMillis(export) < fromMillis) {
      export += services();
    }
    return dueMillis(export);
  }

  byte[] bytes(long export) {
    int replica = (int) (export % replicas());
    int service = replica % services();
    int step = (int) (export / replicas()) + service % PHASES;
    double slowness = 0.95 + 0.1 * (replica * 0.6180339887 % 1);
    return stencils
        .computeIfAbsent(step, unused -> new Stencil(recording.at(step)))
        .copy(
            serviceNames[service],
            replicaNames[replica],
            dueMillis(export),
            startMillis - 3_600_000,
            slowness);
  }

  private static String[] names(String pattern, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> String.format(Locale.ROOT, pattern, i))
        .toArray(String[]::new);
  }
}
