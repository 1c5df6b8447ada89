package dev.poolsight.agent.window;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.DatabaseKey;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.window.clock.Departures;
import dev.poolsight.agent.window.clock.ServiceClock;
import dev.poolsight.agent.window.identity.PoolRegistry;
import dev.poolsight.agent.window.identity.ReplicaIdResolver;
import dev.poolsight.agent.window.table.Replica;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.SeriesTable;
import dev.poolsight.analyzer.internal.database.Database;
import dev.poolsight.analyzer.internal.observe.Observations;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The last few minutes of one service. It keeps raw points and derives intervals when asked, so
 * batches may come twice and in any order. Not safe for use by several threads.
 */
public final class ServiceWindow {
  /**
   * Besides the replica count, how many scrapes may pass between searches for departed replicas.
   */
  private static final int SCRAPES_BETWEEN_SWEEPS = 64;

  private final Config config;
  private final SeriesTable.Context context;
  private final Map<String, Replica> replicas = new TreeMap<>();
  private final ReplicaIdResolver unlabelled = new ReplicaIdResolver();
  private final ServiceClock clock;

  private String service = "";
  private Set<String> changed = new HashSet<>();

  /** Changes are noted only once someone collects them, so that they cannot pile up. */
  private boolean persisted;

  private final Set<Replica> heardSinceSweep = new HashSet<>();
  private int scrapesSinceSweep;
  private boolean settled = true;
  private long refusedAtMillis = Sample.NO_TIME;
  private long unattributedAtMillis = Sample.NO_TIME;
  private @Nullable Summary summary;

  /** The small part of a survey, kept until the next change. */
  private record Summary(List<MissingMetric> gaps, boolean isService) {}

  public ServiceWindow(Catalogue catalogue, Config config, Drops drops) {
    this.config = config;
    this.context =
        new SeriesTable.Context(catalogue, config.limits(), config.window().millis(), drops);
    this.clock = new ServiceClock(config.window().millis(), replica -> changed.add(replica.id));
  }

  /** Names the service ahead of its first batch, as after a restore. It selects its settings. */
  public void name(String name) {
    service = name;
    summary = null;
  }

  public void add(FactBatch batch) {
    service = batch.service();
    Replica replica = replicaFor(batch);
    if (replica == null) {
      return;
    }
    Row headBefore = replica.isEmpty() ? null : replica.own.timeline.head();
    long fromMillis = headBefore == null ? Sample.NO_TIME : headBefore.timeMillis;
    boolean added = replica.add(batch);
    if (replica.holdsNothing()) {
      forget(List.of(replica));
      return;
    }
    if (!added) {
      return;
    }
    changed.add(replica.id);
    summary = null;
    settled = false;
    unlabelled.updated(replica, batch);
    if (!replica.isEmpty() && !replica.own.timeline.head().equals(headBefore)) {
      clock.moved(replica, fromMillis, replicas.size() == 1);
      heardSinceSweep.add(replica);
      if (replica.own.timeline.rows.size() == 2) {
        shareSeries(replica);
      }
      if (++scrapesSinceSweep > SCRAPES_BETWEEN_SWEEPS + replicas.size() / 2) {
        sweep();
      }
    }
  }

  private void shareSeries(Replica replica) {
    replica.own.layout.shareWith(replicas.values().iterator().next().own.layout);
  }

  private @Nullable Replica replicaFor(FactBatch batch) {
    boolean labelled = batch.target().replicaLabelled();
    String id = labelled ? batch.replica() : unlabelled.idFor(batch);
    if (id == null) {
      context
          .drops()
          .dropped("unknown_replica", "Samples of " + service + " have no replica label");
      unattributedAtMillis = clock.nowMillis();
      summary = null;
      return null;
    }
    Replica replica = replicas.get(id);
    if (replica != null) {
      return replica;
    }
    if (replicas.size() >= config.limits().replicasPerService()) {
      context
          .drops()
          .dropped("too_many_replicas", service + " exceeds limits.replicas_per_service");
      return refuse(batch);
    }
    replica = new Replica(id, labelled ? null : batch.replica(), context);
    replicas.put(id, replica);
    unlabelled.created(replica);
    return replica;
  }

  /** If every replica has been replaced, none moves the clock, so the newcomers' time must. */
  private @Nullable Replica refuse(FactBatch batch) {
    refusedAtMillis = clock.nowMillis();
    summary = null;
    if (++scrapesSinceSweep > replicas.size() / 2) {
      sweep();
      forget(
          Departures.before(batch.newestMillis(), batch.arrivalMillis(), replicas.values(), clock));
    }
    return null;
  }

  /** The time of the newest scrape on the service's clock, or {@link Sample#NO_TIME}. */
  public long newestMillis() {
    return clock.nowMillis();
  }

  /**
   * Derives the window. An interval's end is its scrape's timestamp and does not change between
   * calls. Its length comes from the process's uptime where that is known, so neighbours need not
   * meet exactly.
   */
  public Observations observations() {
    settle();
    ObservationsBuilder survey = new ObservationsBuilder(context.catalogue(), service);
    List<Replica> current = new ArrayList<>(replicas.values());
    current.removeIf(replica -> !clock.isCurrent(replica));
    for (Replica replica : current) {
      survey.addIntervals(replica, clock.nowMillis() - clock.keepMillis(replica));
    }
    boolean lifetime = survey.isEmpty();
    if (lifetime) {
      current.forEach(survey::addLifetime);
    }
    ServiceConfig settings = config.service(service);
    survey.registry.decide(settings, config.limits().poolsPerService());
    survey.calls.decide();
    survey.gaps.replicasRefused = isRecent(refusedAtMillis);
    survey.gaps.samplesUnattributed = isRecent(unattributedAtMillis);
    summary =
        new Summary(
            survey.gaps.list(settings, survey.registry),
            survey.gaps.hasRequests() || survey.registry.sawAny());
    List<SeriesTable> meshes =
        replicas.values().stream()
            .filter(Replica::isEmpty)
            .flatMap(replica -> Stream.ofNullable(replica.container))
            .toList();
    List<Observations.Replica> seen =
        meshes.isEmpty() ? survey.replicas() : survey.calls.withMesh(survey.replicas(), meshes);
    return new Observations(
        Stream.concat(
                survey.registry.pools().stream().map(PoolRegistry.Pool::info),
                survey.calls.pools().stream())
            .toList(),
        seen,
        lifetime && !survey.isEmpty(),
        clock.nowMillis(),
        survey.consumers());
  }

  /** Derives the window of a database. Null for a service, and until there is an interval. */
  public @Nullable Database database() {
    if (!DatabaseKey.matches(service)) {
      return null;
    }
    settle();
    DatabaseBuilder database = new DatabaseBuilder(DatabaseKey.instance(service));
    for (Replica replica : replicas.values()) {
      if (clock.isCurrent(replica)) {
        database.add(replica, clock.nowMillis() - clock.keepMillis(replica));
      }
    }
    return database.build(config);
  }

  private boolean isRecent(long timeMillis) {
    return timeMillis != Sample.NO_TIME
        && clock.nowMillis() - timeMillis < config.window().millis();
  }

  /** What the metrics lack, blocking gaps first. Cheap straight after {@link #observations}. */
  public List<MissingMetric> gaps() {
    return summary().gaps();
  }

  /** False for a process with neither a pool nor a request timer, such as an exporter. */
  public boolean hasPoolsOrRequests() {
    return summary().isService();
  }

  private Summary summary() {
    while (summary == null) {
      observations();
    }
    return summary;
  }

  private void settle() {
    if (!settled) {
      sweep();
    }
  }

  private void sweep() {
    clock.settle(replicas.values());
    forget(Departures.among(replicas.values(), heardSinceSweep, clock));
    if (unlabelled.isCluttered(replicas.size())) {
      unlabelled.retain(replicas.values());
    }
    heardSinceSweep.clear();
    scrapesSinceSweep = 0;
    settled = true;
  }

  private void forget(List<Replica> departed) {
    for (Replica replica : departed) {
      replicas.remove(replica.id);
      summary = null;
      if (persisted) {
        changed.add(replica.id);
      } else {
        changed.remove(replica.id);
      }
    }
    if (departed.stream().anyMatch(replica -> replica.origin != null)) {
      unlabelled.retain(replicas.values());
    }
  }

  /** The replicas whose stored bytes are out of date since the last call, departed ones too. */
  public Set<String> drainChanged() {
    settle();
    persisted = true;
    Set<String> drained = changed;
    changed = new HashSet<>();
    return drained;
  }

  /** A replica to be stored, or null once it has departed. */
  public @Nullable Replica replica(String id) {
    return replicas.get(id);
  }

  public SeriesTable.Context context() {
    return context;
  }

  /** Takes a replica that was stored, and whether its clock had strayed from the service's. */
  public void restore(Replica replica, boolean stray) {
    replica.stray = stray ? new Replica.Stray(Sample.NO_TIME) : null;
    persisted = true;
    if (replica.holdsNothing()) {
      return;
    }
    if (replicas.put(replica.id, replica) == null) {
      unlabelled.created(replica);
    } else {
      unlabelled.retain(replicas.values());
    }
    clock.restored(replica);
    shareSeries(replica);
    summary = null;
    settled = false;
  }
}
