package dev.poolsight.agent.stream.state;

import dev.poolsight.agent.config.KafkaConfig;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds what one agent keeps. The largest services give way first, so that one whose labels
 * explode does not crowd out the rest.
 */
public final class StateBudget {
  /** Below Kafka's default limit on a record, with room for its key and headers. */
  public static final int MAX_VALUE_BYTES = 900_000;

  /** Above this share of the limit, large services get no new replicas. */
  private static final double CROWDED = 0.7;

  /** Above this share, nobody does; the rest is for known replicas whose windows still fill. */
  private static final double FULL = 0.9;

  private final int maxServices;
  private final long limitBytes;
  private final AtomicInteger services = new AtomicInteger();
  private final AtomicLong bytes = new AtomicLong();
  private final Map<Object, Long> largestByTask = new ConcurrentHashMap<>();

  public StateBudget(KafkaConfig config) {
    Double megabytes = config.maxStateMegabytes();
    maxServices = config.maxServices();
    limitBytes =
        megabytes == null ? Runtime.getRuntime().maxMemory() / 4 : (long) (megabytes * (1 << 20));
  }

  public int services() {
    return services.get();
  }

  public long bytes() {
    return bytes.get();
  }

  public long limitBytes() {
    return limitBytes;
  }

  public void addServices(int change) {
    services.addAndGet(change);
  }

  public void addBytes(long change) {
    bytes.addAndGet(change);
  }

  /** The room, beside the limit, for facts that wait to be put in order. */
  public long maxHeldBytes() {
    return limitBytes / 4;
  }

  /** How much one service may take in before it is stored, and so counted. */
  public long maxUnsavedBytes() {
    return limitBytes / 16;
  }

  public boolean admitsService() {
    return services() < maxServices;
  }

  public boolean admitsReplica(long serviceBytes) {
    boolean large = serviceBytes > limitBytes / Math.max(1, services());
    return bytes() < limitBytes * (large ? CROWDED : FULL);
  }

  /** Whether a task must give up the state of its largest service, which has this size. */
  public boolean mustShed(Object task, long largestBytes) {
    largestByTask.put(task, largestBytes);
    return bytes() > limitBytes
        && largestByTask.values().stream().allMatch(other -> other <= largestBytes);
  }

  public void forget(Object task) {
    largestByTask.remove(task);
  }
}
