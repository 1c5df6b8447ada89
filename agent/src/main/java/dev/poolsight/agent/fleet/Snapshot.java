package dev.poolsight.agent.fleet;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.advise.BudgetShare;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.publish.Fleet;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.agent.recognise.DatabaseKey;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.store.DatabaseV1;
import dev.poolsight.analyzer.internal.database.Database;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The latest result of every service: this agent's own as it assessed them, and the fleet's as read
 * from the results topic. Staleness is judged on reading, so it holds when nothing else runs.
 */
public final class Snapshot implements Fleet {
  /** With no task, the service is held only to be shown as stale during an outage. */
  private record Owned(@Nullable Object task, ResultRecord record) {}

  private final Config config;
  private final AgentStatus status;
  private final InstantSource clock;
  private final Function<String, Drops> dropsByService;
  private final Map<String, Owned> owned = new ConcurrentHashMap<>();
  private final Map<String, Published> published = new ConcurrentHashMap<>();
  private final AtomicLong changes = new AtomicLong();
  private final DatabaseRecords databases = new DatabaseRecords(changes::incrementAndGet);

  public Snapshot(
      Config config,
      AgentStatus status,
      InstantSource clock,
      Function<String, Drops> dropsByService) {
    this.config = config;
    this.status = status;
    this.clock = clock;
    this.dropsByService = dropsByService;
  }

  public void own(Object task, String service, ResultRecord record) {
    owned.put(service, new Owned(task, record));
    changes.incrementAndGet();
  }

  /** Rises whenever a result comes or goes. */
  long changes() {
    return changes.get();
  }

  /** About how many services the fleet has, without reading their results. */
  int size() {
    return Math.max(owned.size(), published.size());
  }

  /** The service has gone to another task, or is about to. */
  public void release(Object task, String service) {
    boolean hold = status.outage() != null;
    owned.computeIfPresent(
        service,
        (name, was) ->
            !task.equals(was.task()) ? was : hold ? new Owned(null, was.record()) : null);
    changes.incrementAndGet();
  }

  public void remove(String service) {
    owned.remove(service);
    changes.incrementAndGet();
  }

  /** Takes one record of the results topic. */
  public void read(String service, byte @Nullable [] value, long timestampMillis) {
    if (DatabaseKey.matches(service)) {
      readDatabase(service, value, timestampMillis);
    } else if (value == null) {
      published.remove(service);
    } else {
      published.put(service, new Published(service, value, timestampMillis));
    }
    changes.incrementAndGet();
  }

  private void readDatabase(String key, byte @Nullable [] value, long timestampMillis) {
    try {
      Database database = value == null ? null : DatabaseV1.fromBytes(value).read();
      databases.put(DatabaseKey.instance(key), database, timestampMillis);
    } catch (IllegalArgumentException e) {
      dropsByService.apply(key).dropped("unreadable_result", String.valueOf(e.getMessage()));
    }
  }

  public DatabaseRecords databaseRecords() {
    return databases;
  }

  List<Database> databases() {
    return databases.all();
  }

  /** Drops held services, and results whose owner died between forgetting them and saying so. */
  public void sweep(long maxAgeMillis) {
    owned.values().removeIf(entry -> entry.task() == null);
    long oldest = clock.millis() - maxAgeMillis;
    if (published.values().removeIf(entry -> entry.timestampMillis < oldest)) {
      changes.incrementAndGet();
    }
    databases.removeBefore(oldest);
  }

  public boolean isPublished(String service, byte[] value) {
    Published entry = published.get(service);
    return entry != null && Arrays.equals(entry.value, value);
  }

  /** A service's claims on budgets, as every agent sees them. */
  public List<BudgetShare> publishedClaims(String service) {
    Published entry = published.get(service);
    ResultRecord record = entry == null ? null : entry.record();
    return record == null ? List.of() : record.result().claims();
  }

  public int ownedReplicas() {
    return owned.values().stream()
        .mapToInt(entry -> entry.record().result().report().replicas())
        .sum();
  }

  @Override
  public Collection<ServiceResult> owned() {
    String outage = status.outage();
    return owned.values().stream()
        .filter(entry -> entry.task() != null || outage != null)
        .map(entry -> entry.record().at(clock.millis(), outage))
        .toList();
  }

  @Override
  public Collection<ServiceResult> all() {
    Set<String> services = new TreeSet<>(published.keySet());
    services.addAll(owned.keySet());
    return services.stream().map(this::find).filter(Objects::nonNull).toList();
  }

  @Override
  public @Nullable ServiceResult find(String service) {
    Owned mine = owned.get(service);
    Published theirs = published.get(service);
    ResultRecord record = mine != null ? mine.record() : theirs != null ? theirs.record() : null;
    return record == null ? null : record.at(clock.millis(), status.outage());
  }

  @Override
  public Config config() {
    return config;
  }

  @Override
  public Health health() {
    return status.health();
  }

  /** Parsed on first use: most records are replaced before anyone asks for them. */
  private final class Published {
    private final String service;
    private final byte[] value;
    private final long timestampMillis;
    private boolean parsed;
    private @Nullable ResultRecord record;

    Published(String service, byte[] value, long timestampMillis) {
      this.service = service;
      this.value = value;
      this.timestampMillis = timestampMillis;
    }

    synchronized @Nullable ResultRecord record() {
      if (!parsed) {
        parsed = true;
        try {
          record = ResultRecord.fromBytes(value);
        } catch (IllegalArgumentException e) {
          dropsByService
              .apply(service)
              .dropped("unreadable_result", String.valueOf(e.getMessage()));
        }
      }
      return record;
    }
  }
}
