package dev.poolsight.agent.stream;

import dev.poolsight.agent.config.KafkaConfig;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds what one agent keeps. The largest services give way first, so that one whose labels
 * explode does not crowd out the rest.
 */
final class StateBudget {
  /** Above this share of the limit, large services get no new replicas. */
  private static final double CROWDED = 0.7;

  /** Above this share, nobody does; the rest is for known replicas whose windows still fill. */
  private static final double FULL = 0.9;

  private final int maxServices;
  private final long limitBytes;
  private final AtomicInteger services = new AtomicInteger();
  private final AtomicLong bytes = new AtomicLong();
  private final Map<Object, Long> largestByTask = new ConcurrentHashMap<>();

  StateBudget(KafkaConfig config) {
    Double megabytes = config.maxStateMegabytes();
    maxServices = config.maxServices();
    limitBytes =
        megabytes == null ? Runtime.getRuntime().maxMemory() / 4 : (long) (megabytes * (1 << 20));
  }

  int services() {
    return services.get();
  }

  long bytes() {
    return bytes.get();
  }

  long limitBytes() {
    return limitBytes;
  }

  void addServices(int change) {
    services.addAndGet(change);
  }

  void addBytes(long change) {
    bytes.addAndGet(change);
  }

  /** The room, beside the limit, for facts that wait to be put in order. */
  long maxHeldBytes() {
    return limitBytes / 4;
  }

  /** How much one service may take in before it is stored, and so counted. */
  long maxUnsavedBytes() {
    return limitBytes / 16;
  }

  boolean admitsService() {
    return services() < maxServices;
  }

  boolean admitsReplica(long serviceBytes) {
    boolean large = serviceBytes > limitBytes / Math.max(1, services());
    return bytes() < limitBytes * (large ? CROWDED : FULL);
  }

  /** Whether a task must give up the state of its largest service, which has this size. */
  boolean mustShed(Object task, long largestBytes) {
    largestByTask.put(task, largestBytes);
    return bytes() > limitBytes
        && largestByTask.values().stream().allMatch(other -> other <= largestBytes);
  }

  void forget(Object task) {
    largestByTask.remove(task);
  }
}
