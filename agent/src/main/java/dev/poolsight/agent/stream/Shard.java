package dev.poolsight.agent.stream;

import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.store.StateKeyV1;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** The services of one partition: it admits them, has them assessed, and forgets them. */
final class Shard {
  /** Time for a service's tombstones to reach Kafka before the deletion of its state does. */
  private static final long DEPARTURE_MILLIS = 2_000;

  /** The least and the most time for reading again what the last owner had not committed. */
  private static final long MIN_REPLAY_MILLIS = 1_000;

  private static final long MAX_REPLAY_MILLIS = 4_000;

  private final Shared shared;
  private final ProcessorContext<byte[], byte[]> context;
  private final KeyValueStore<byte[], byte[]> store;
  private final Pacer pacer;
  private final Publisher publisher;
  private final Adviser adviser;

  private final Map<String, OwnedService> services = new HashMap<>();

  /** When each changed, oldest first. */
  private final Map<OwnedService, Long> changed = new LinkedHashMap<>();

  private final Set<OwnedService> restored = new HashSet<>();
  private final Map<OwnedService, Long> costNanos = new HashMap<>();
  private final Map<OwnedService, Long> departedAtMillis = new HashMap<>();
  private final Sorter sorter;
  private final long startMillis;
  private boolean backlog = true;

  Shard(Shared shared, ProcessorContext<byte[], byte[]> context, Pacer pacer) {
    this.shared = shared;
    this.context = context;
    this.store = context.getStateStore(TopicNames.STATE);
    this.pacer = pacer;
    this.publisher = new Publisher(shared, context);
    this.adviser = new Adviser(shared.config());
    this.sorter = new Sorter(shared, this::use);
    this.startMillis = shared.clock().millis();
  }

  void restore() {
    try (KeyValueIterator<byte[], byte[]> entries = store.all()) {
      while (entries.hasNext()) {
        KeyValue<byte[], byte[]> entry = entries.next();
        try {
          StateKeyV1 key = StateKeyV1.fromBytes(entry.key);
          service(key.service()).store().found(key, entry.key.length + entry.value.length);
        } catch (RuntimeException e) {
          shared.meters().dropped("unreadable_state", this::where, e.toString());
        }
      }
    }
    for (OwnedService service : services.values()) {
      guarded(service, service::restore);
      restored.add(service);
      sorter.restored(service);
      changed.put(service, startMillis - Pacer.MAX_WAIT_MILLIS);
    }
    reportWaiting();
  }

  void add(byte[] value) {
    FactBatchV1.Head batch;
    try {
      batch = FactBatchV1.headOf(value);
    } catch (RuntimeException e) {
      shared.meters().dropped("unreadable_facts", this::where, e.toString());
      return;
    }
    if (!services.containsKey(batch.service()) && !admits(batch.service())) {
      return;
    }
    OwnedService service = service(batch.service());
    departedAtMillis.remove(service);
    sorter.add(service, batch, value, context.currentSystemTimeMs());
  }

  /** Puts all that has been added in the store, so that its offsets may be committed. */
  void save() {
    services.values().forEach(service -> guarded(service, service::save));
  }

  void assessDue(long nowMillis) {
    Status status = shared.status();
    sorter.tick(nowMillis);
    backlog = sorter.isBehind() || status.inBacklog();
    pacer.tick(nowMillis, sorter.isBehind() || status.hasUnread(), backlog);
    pacer.idle(this);
    Iterator<Map.Entry<OwnedService, Long>> waiting = changed.entrySet().iterator();
    while (waiting.hasNext() && status.fleetLoaded()) {
      Map.Entry<OwnedService, Long> next = waiting.next();
      if (awaitsMore(next.getKey(), next.getValue(), nowMillis)) {
        continue;
      }
      // A very large service starts early by the time that it will take.
      long takesMillis = costNanos.getOrDefault(next.getKey(), 0L) / 1_000_000;
      if (!pacer.allows(
          this, next.getValue() - Math.min(takesMillis, Pacer.MAX_WAIT_MILLIS / 2), nowMillis)) {
        break;
      }
      assess(next.getKey(), nowMillis);
      waiting.remove();
    }
    reportWaiting();
  }

  void sweep(long nowMillis) {
    // After an outage or in a backlog, a service's silence is ours and not its own.
    boolean silenceCounts =
        shared.status().caughtUpForMillis()
            >= Math.min(shared.forgetAfterMillis(), shared.staleAfterMillis());
    OwnedService largest = null;
    for (OwnedService service : new ArrayList<>(services.values())) {
      Long departedAt = departedAtMillis.get(service);
      if (departedAt != null) {
        if (nowMillis - departedAt >= DEPARTURE_MILLIS) {
          service.store().deleteAll();
          remove(service);
        }
      } else if (silenceCounts
          && service.held().isEmpty()
          && nowMillis - service.heardAtMillis() > shared.forgetAfterMillis()) {
        publisher.tombstone(service.name(), nowMillis);
        departedAtMillis.put(service, nowMillis);
        changed.remove(service);
        restored.remove(service);
      } else {
        publisher.expire(service.name(), nowMillis);
        guarded(service, () -> service.checkpointIfDue(nowMillis));
        if (largest == null || service.store().bytes() > largest.store().bytes()) {
          largest = service;
        }
      }
    }
    if (shared.budget().mustShed(this, largest == null ? 0 : largest.store().bytes())
        && largest != null) {
      largest.shed(nowMillis);
      changed.putIfAbsent(largest, nowMillis);
    }
  }

  /** The partition goes to another thread or agent. */
  void release() {
    publisher.release();
    List.copyOf(services.values()).forEach(this::remove);
    pacer.idle(this);
    shared.status().forget(this);
    shared.budget().forget(this);
  }

  /**
   * Part of a burst may lack a replica, and advice for those that are left would stand for a day.
   */
  private boolean awaitsMore(OwnedService service, long changedAtMillis, long nowMillis) {
    boolean holds = !service.held().isEmpty();
    if (restored.contains(service)) {
      boolean replaying = holds || shared.status().hasUnread();
      return Math.abs(nowMillis - startMillis)
          < (replaying ? MAX_REPLAY_MILLIS : MIN_REPLAY_MILLIS);
    }
    return holds && Math.abs(nowMillis - changedAtMillis) < Pacer.MAX_WAIT_MILLIS;
  }

  private void use(OwnedService service, byte[] batch, long nowMillis) {
    guarded(service, () -> service.add(batch, nowMillis, backlog));
    changed.putIfAbsent(service, nowMillis);
  }

  private void assess(OwnedService service, long nowMillis) {
    long start = System.nanoTime();
    guarded(
        service,
        () -> {
          ResultRecord record = service.assess(adviser, nowMillis);
          if (record != null) {
            publisher.publish(service.name(), record, nowMillis);
          }
        });
    restored.remove(service);
    long nanos = System.nanoTime() - start;
    pacer.spent(Objects.requireNonNullElse(costNanos.put(service, nanos), 0L), nanos);
    shared.meters().assessed(nanos);
  }

  /** A defect that one service's data brings out must not stop the others. Kafka's faults must. */
  private void guarded(OwnedService service, Runnable work) {
    try {
      work.run();
    } catch (KafkaException e) {
      throw e;
    } catch (RuntimeException e) {
      shared.meters().failed(() -> "for service " + service.name(), e);
    }
  }

  private boolean admits(String service) {
    StateBudget budget = shared.budget();
    if (!budget.admitsService()) {
      shared
          .meters()
          .dropped(
              "service_limit",
              () -> "for service " + service,
              "This agent has its most services. Add agents, or raise kafka.max_services.");
      return false;
    } else if (!budget.admitsReplica(0)) {
      shared
          .meters()
          .dropped(
              "state_limit",
              () -> "for service " + service,
              "No room for it. Add agents, or raise kafka.max_state_megabytes and the heap.");
      return false;
    }
    return true;
  }

  private OwnedService service(String name) {
    OwnedService service = services.get(name);
    if (service == null) {
      service = new OwnedService(name, store, shared);
      services.put(name, service);
      shared.budget().addServices(1);
    }
    return service;
  }

  private void remove(OwnedService service) {
    services.remove(service.name());
    departedAtMillis.remove(service);
    service.release();
    shared.budget().addServices(-1);
    pacer.spent(Objects.requireNonNullElse(costNanos.remove(service), 0L), 0);
  }

  private void reportWaiting() {
    if (changed.isEmpty()) {
      pacer.idle(this);
    }
    long since =
        Math.min(
            sorter.holdsSinceMillis(),
            changed.values().stream().findFirst().orElse(Long.MAX_VALUE));
    if (since == Long.MAX_VALUE) {
      shared.status().forget(this);
    } else {
      shared.status().waiting(this, new Status.Waiting(since, !restored.isEmpty()));
    }
  }

  private String where() {
    return "in partition " + context.taskId().partition() + " of the agent's own topics";
  }
}
