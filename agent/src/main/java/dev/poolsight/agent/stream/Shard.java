package dev.poolsight.agent.stream;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.fleet.ResultRecord;
import dev.poolsight.agent.recognise.DatabaseKey;
import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.store.StateKeyV1;
import dev.poolsight.agent.stream.backlog.AssessmentPacer;
import dev.poolsight.agent.stream.backlog.BacklogReorderer;
import dev.poolsight.agent.stream.cluster.TopicNames;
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

  private final AgentContext agent;
  private final ProcessorContext<byte[], byte[]> context;
  private final KeyValueStore<byte[], byte[]> store;
  private final AssessmentPacer pacer;
  private final Publisher publisher;
  private final Adviser adviser;

  private final Map<String, OwnedService> services = new HashMap<>();

  /** When each changed, oldest first. */
  private final Map<OwnedService, Long> changed = new LinkedHashMap<>();

  private final Set<OwnedService> restored = new HashSet<>();
  private final Map<OwnedService, Long> costNanos = new HashMap<>();
  private final Map<OwnedService, Long> departedAtMillis = new HashMap<>();
  private final BacklogReorderer reorderer;
  private final long startMillis;
  private boolean backlog = true;

  Shard(AgentContext agent, ProcessorContext<byte[], byte[]> context, AssessmentPacer pacer) {
    this.agent = agent;
    this.context = context;
    this.store = context.getStateStore(TopicNames.STATE);
    this.pacer = pacer;
    this.publisher = new Publisher(agent, context);
    this.adviser = new Adviser(agent.config(), agent.graph()::budgets);
    this.reorderer =
        new BacklogReorderer(agent.watermark(), agent.config().window().millis(), this::use);
    this.startMillis = agent.clock().millis();
  }

  void restore() {
    try (KeyValueIterator<byte[], byte[]> entries = store.all()) {
      while (entries.hasNext()) {
        KeyValue<byte[], byte[]> entry = entries.next();
        try {
          StateKeyV1 key = StateKeyV1.fromBytes(entry.key);
          service(key.service()).found(key, entry.key.length + entry.value.length);
        } catch (RuntimeException e) {
          agent.meters().dropped("unreadable_state", this::where, e.toString());
        }
      }
    }
    for (OwnedService service : services.values()) {
      guarded(service, service::restore);
      restored.add(service);
      reorderer.restored(service.held());
      changed.put(service, startMillis - AssessmentPacer.MAX_WAIT_MILLIS);
    }
    reportWaiting();
  }

  void add(byte[] value) {
    FactBatchV1 batch;
    try {
      batch = new FactBatchV1(value);
    } catch (RuntimeException e) {
      agent.meters().dropped("unreadable_facts", this::where, e.toString());
      return;
    }
    if (!services.containsKey(batch.service()) && !admits(batch.service())) {
      return;
    }
    OwnedService service = service(batch.service());
    departedAtMillis.remove(service);
    reorderer.add(service.held(), batch, context.currentSystemTimeMs());
  }

  /** Puts all that has been added in the store, so that its offsets may be committed. */
  void save() {
    services.values().forEach(service -> guarded(service, service::save));
  }

  void assessDue(long nowMillis) {
    AgentStatus status = agent.status();
    reorderer.tick(nowMillis);
    backlog = reorderer.isBehind() || status.inBacklog();
    pacer.tick(nowMillis, reorderer.isBehind() || status.hasUnread(), backlog);
    pacer.idle(this);
    Iterator<Map.Entry<OwnedService, Long>> waiting = changed.entrySet().iterator();
    while (waiting.hasNext() && status.fleetLoaded()) {
      Map.Entry<OwnedService, Long> next = waiting.next();
      OwnedService service = next.getKey();
      boolean holds = !service.held().isEmpty();
      if (restored.contains(service)
          ? AssessmentPacer.awaitsReplay(nowMillis - startMillis, holds || status.hasUnread())
          : AssessmentPacer.awaitsBurst(nowMillis - next.getValue(), holds)) {
        continue;
      }
      if (!pacer.allows(this, next.getValue(), costNanos.getOrDefault(service, 0L), nowMillis)) {
        break;
      }
      assess(service, nowMillis);
      waiting.remove();
    }
    reportWaiting();
  }

  void sweep(long nowMillis) {
    // After an outage or in a backlog, a service's silence is ours and not its own.
    boolean silenceCounts =
        agent.status().caughtUpForMillis()
            >= Math.min(agent.forgetAfterMillis(), agent.staleAfterMillis());
    OwnedService largest = null;
    for (OwnedService service : new ArrayList<>(services.values())) {
      Long departedAt = departedAtMillis.get(service);
      if (departedAt != null) {
        if (nowMillis - departedAt >= DEPARTURE_MILLIS) {
          service.deleteEntries();
          remove(service);
        }
      } else if (silenceCounts
          && service.held().isEmpty()
          && nowMillis - service.heardAtMillis() > agent.forgetAfterMillis()) {
        publisher.tombstone(service.name(), nowMillis);
        departedAtMillis.put(service, nowMillis);
        changed.remove(service);
        restored.remove(service);
      } else {
        publisher.expire(service.name(), nowMillis);
        guarded(service, () -> service.checkpointIfDue(nowMillis));
        guarded(service, () -> followCallees(service, nowMillis));
        if (largest == null || service.storedBytes() > largest.storedBytes()) {
          largest = service;
        }
      }
    }
    if (agent.budget().mustShed(this, largest == null ? 0 : largest.storedBytes())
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
    agent.status().forget(this);
    agent.budget().forget(this);
  }

  private void followCallees(OwnedService service, long nowMillis) {
    if (!changed.containsKey(service) && service.callees().isBehind(nowMillis)) {
      changed.put(service, nowMillis);
    }
  }

  private void use(FactBatchV1 batch, long nowMillis) {
    OwnedService service = service(batch.service());
    guarded(service, () -> service.add(batch, nowMillis, backlog));
    changed.putIfAbsent(service, nowMillis);
  }

  private void assess(OwnedService service, long nowMillis) {
    long start = System.nanoTime();
    guarded(
        service,
        () -> {
          if (DatabaseKey.matches(service.name())) {
            publisher.publish(service.database(), nowMillis);
            return;
          }
          ResultRecord record = service.assess(adviser, nowMillis);
          if (record != null) {
            publisher.publish(service.name(), record, nowMillis);
          }
        });
    restored.remove(service);
    long nanos = System.nanoTime() - start;
    pacer.spent(Objects.requireNonNullElse(costNanos.put(service, nanos), 0L), nanos);
    agent.meters().assessed(nanos);
  }

  /** A defect that one service's data brings out must not stop the others. Kafka's faults must. */
  private void guarded(OwnedService service, Runnable work) {
    try {
      work.run();
    } catch (KafkaException e) {
      throw e;
    } catch (RuntimeException e) {
      agent.meters().failed(() -> "for service " + service.name(), e);
    }
  }

  private boolean admits(String service) {
    Drops drops = agent.meters().about(service);
    if (!agent.budget().admitsService()) {
      drops.dropped(
          "service_limit",
          "This agent has its most services. Add agents, or raise kafka.max_services.");
    } else if (!agent.budget().admitsReplica(0)) {
      drops.dropped(
          "state_limit",
          "No room for it. Add agents, or raise kafka.max_state_megabytes and the heap.");
    } else {
      return true;
    }
    return false;
  }

  private OwnedService service(String name) {
    OwnedService service = services.get(name);
    if (service == null) {
      service = new OwnedService(name, store, agent);
      services.put(name, service);
      agent.budget().addServices(1);
    }
    return service;
  }

  private void remove(OwnedService service) {
    services.remove(service.name());
    departedAtMillis.remove(service);
    service.release();
    agent.budget().addServices(-1);
    pacer.spent(Objects.requireNonNullElse(costNanos.remove(service), 0L), 0);
  }

  private void reportWaiting() {
    if (changed.isEmpty()) {
      pacer.idle(this);
    }
    long since =
        Math.min(
            reorderer.holdsSinceMillis(),
            changed.values().stream().findFirst().orElse(Long.MAX_VALUE));
    if (since == Long.MAX_VALUE) {
      agent.status().forget(this);
    } else {
      agent.status().waiting(this, new AgentStatus.Waiting(since, !restored.isEmpty()));
    }
  }

  private String where() {
    return "in partition " + context.taskId().partition() + " of the agent's own topics";
  }
}
