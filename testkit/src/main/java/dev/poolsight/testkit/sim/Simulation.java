package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** A service at work. Run it for a while, change something, and run on. One seed, one history. */
public final class Simulation {
  /** When every simulation starts: 2026-01-05T00:00:00Z. */
  public static final long START_MILLIS = 1_767_571_200_000L;

  private static final Times UNIT_GAP = Times.exponential(1);

  final Agenda agenda;
  private final List<Slots> hidden = new ArrayList<>();
  private final List<Replica> replicas = new ArrayList<>();
  private final Set<String> switchesOn = new HashSet<>();

  /** By the place of their work. */
  private final Map<Integer, ConsumerGroup> groups = new HashMap<>();

  private final Callers callers;
  private final Peers peers;
  private Service service;
  private int release;
  private int turn;

  public Simulation(Service service, long seed) {
    this(service, new Agenda(seed), Peers.NONE);
  }

  Simulation(Service service, Agenda agenda, Peers peers) {
    this.service = service;
    this.agenda = agenda;
    this.peers = peers;
    callers = new Callers(agenda);
    startAll();
  }

  static long epochMillis(double seconds) {
    return START_MILLIS + Math.round(seconds * 1000);
  }

  public double nowSeconds() {
    return agenda.now();
  }

  public long nowMillis() {
    return epochMillis(agenda.now());
  }

  /** The service as it now is, resizes included. */
  public Service service() {
    return service;
  }

  /** Units of load that have succeeded so far. */
  public long completed() {
    return callers.succeeded();
  }

  /** The truth about the load so far, as its senders saw it. */
  public CallerTotals callers() {
    return callers.totals();
  }

  /** The truth about a pool, over all replicas. */
  public PoolTotals totals(String pool) {
    return slots(pool).stream().map(Slots::totals).reduce(PoolTotals.NONE, PoolTotals::plus);
  }

  /** Callers now queued at a pool, over all replicas. */
  public int waiting(String pool) {
    return slots(pool).stream().mapToInt(Slots::waiting).sum();
  }

  /** Runs on without scraping. The load's time counts from this call. */
  public void run(Load load, double seconds) {
    run(load, agenda.now(), agenda.now() + seconds);
  }

  /** Runs on, scraping after each period. The load's time counts from this call. */
  public List<Scrape> record(Load load, double seconds, double scrapeSeconds) {
    return record(load, seconds, scrapeSeconds, this::scrape);
  }

  List<Scrape> record(
      Load load, double seconds, double scrapeSeconds, Supplier<List<Scrape>> scraper) {
    List<Scrape> scrapes = new ArrayList<>();
    double origin = agenda.now();
    for (int i = 1; i * scrapeSeconds <= seconds + 1e-9; i++) {
      run(load, origin, origin + i * scrapeSeconds);
      scrapes.addAll(scraper.get());
    }
    run(load, origin, origin + seconds);
    return scrapes;
  }

  /** One scrape of each replica that is up. */
  public List<Scrape> scrape() {
    return up().stream().map(replica -> Exposition.scrape(replica, nowMillis())).toList();
  }

  /** Changes a size in the running processes. A hidden pool of size 0 stalls all who need it. */
  public void resize(String pool, int size) {
    service = service.resized(pool, size);
    change(pool, slots -> slots.size = size);
  }

  /** At each replica this many slots are taken and never given back. */
  public void leak(String pool, int count) {
    change(pool, slots -> slots.busy += count);
  }

  /** At each replica the next borrower to finish keeps its slot, and its hold is never timed. */
  public void leakNext(String pool) {
    change(pool, slots -> slots.leaksDue++);
  }

  /** Takes back what {@link #leakNext} lost, as a pool that removes abandoned connections does. */
  public void reclaim(String pool) {
    change(pool, Slots::reclaim);
  }

  /** In the running processes, sleeps directly inside this pool take this many times as long. */
  public void slow(String pool, double factor) {
    change(pool, slots -> slots.slowdown = factor);
  }

  /** Turns the steps under {@link Step#when} on or off, with no restart. */
  public void turn(String switchName, boolean on) {
    if (on) {
      switchesOn.add(switchName);
    } else {
      switchesOn.remove(switchName);
    }
  }

  /** A neighbour on each replica's host takes this share of the cores; 0 gives them back. */
  public void takeCores(double ratio) {
    replicas.forEach(replica -> replica.processor.loseShare(ratio));
  }

  /** Only this many slots can exist: connections that open, or an executor's core threads. */
  public void limitOpen(String pool, int count) {
    change(pool, slots -> slots.openLimit = count);
  }

  /** Stops the world once at one replica. */
  public void pause(int replica, double seconds) {
    replicas.get(replica).pause(seconds, () -> {});
  }

  /** Replaces every replica with one of the new version, under a new instance name. */
  public void deploy(Service version) {
    replicas.forEach(this::stop);
    replicas.clear();
    hidden.clear();
    service = version;
    release++;
    startAll();
  }

  /** Stops a replica, which comes back under its old name with its counters at zero. */
  public void restart(int replica, double downSeconds) {
    Replica old = replicas.get(replica);
    stop(old);
    agenda.after(downSeconds, () -> replicas.replaceAll(r -> r == old ? start(replica) : r));
  }

  /** Sends one unit of load to a replica that is up; with none up it is lost. */
  void send(Runnable whenDone) {
    send(null, job -> whenDone.run());
  }

  /** The same, to this endpoint or else to one by weight. False if no answer will come. */
  boolean send(@Nullable String uri, Consumer<Job> whenDone) {
    callers.send();
    List<Replica> up = up();
    if (up.isEmpty()) {
      callers.fail(1);
      return false;
    }
    turn = service.roundRobin ? (turn + 1) % up.size() : agenda.random.nextInt(up.size());
    Replica replica = up.get(turn);
    Consumer<Job> answer =
        job -> {
          if (job.succeeded()) {
            callers.succeed();
          } else if (!replica.stopped) {
            callers.fail(1);
          }
          whenDone.accept(job);
        };
    int work =
        uri == null
            ? WorkMix.declared(service).pick(agenda.random.nextDouble())
            : service.workAt(uri);
    ConsumerGroup group = groups.get(work);
    if (group != null) {
      group.send(answer);
      return true;
    }
    boolean accepted = replica.accept(work, answer);
    if (!accepted) {
      callers.fail(1);
    }
    return accepted;
  }

  List<String> callees() {
    return replicas.get(0).clients.keySet().stream().map(Call::service).toList();
  }

  /** How long the mean slot of each pool, and then the mean core, has been busy so far. */
  double[] busySeconds() {
    DoubleStream pools =
        service.pools().stream()
            .mapToDouble(p -> totals(p.name()).holdSeconds() / p.size() / slots(p.name()).size());
    double used = replicas.stream().mapToDouble(replica -> replica.processor.usedSeconds()).sum();
    double cores = Math.min(service.cores, service.quotaCores) * replicas.size();
    return DoubleStream.concat(pools, DoubleStream.of(used / cores)).toArray();
  }

  private void stop(Replica replica) {
    if (!replica.stopped) {
      replica.stopped = true;
      callers.fail(replica.unanswered);
    }
  }

  private void run(Load load, double originSeconds, double untilSeconds) {
    while (agenda.now() < untilSeconds) {
      double end = Math.min(untilSeconds, agenda.now() + 1);
      double seconds = (agenda.now() + end) / 2 - originSeconds;
      WorkMix mix = WorkMix.at(service, seconds);
      double perSecond =
          load.perSecond(seconds)
              * (service.popularity.isEmpty()
                  ? 1
                  : mix.total() / WorkMix.declared(service).total());
      // Poisson arrivals have no memory, so the gap that crosses the end can be thrown away.
      while (perSecond > 0) {
        double arrival = agenda.now() + UNIT_GAP.sampleSeconds(agenda.random) / perSecond;
        if (arrival >= end) {
          break;
        }
        agenda.runUntil(arrival);
        String uri =
            service.popularity.isEmpty()
                ? null
                : service.work.get(mix.pick(agenda.random.nextDouble())).uri();
        send(uri, job -> {});
      }
      agenda.runUntil(end);
    }
  }

  private List<Replica> up() {
    for (Replica replica : replicas) {
      if (replica.stopped) {
        return replicas.stream().filter(r -> !r.stopped).toList();
      }
    }
    return replicas;
  }

  private List<Slots> slots(String pool) {
    return replicas.stream().map(replica -> replica.slots(pool)).distinct().toList();
  }

  private void change(String pool, Consumer<Slots> change) {
    slots(pool).forEach(change.andThen(Slots::admitWaiters));
  }

  private void startAll() {
    for (Pool pool : service.pools()) {
      if (pool.kind() == Pool.Kind.HIDDEN) {
        hidden.add(new Slots(pool, agenda, false));
      }
    }
    for (int i = 0; i < service.replicas(); i++) {
      replicas.add(start(i));
    }
    groups.clear();
    service.topics.forEach(
        (id, topic) -> {
          int work = service.listenerWork.getOrDefault(id, -1);
          groups.put(work, new ConsumerGroup(id, topic, work, replicas));
        });
  }

  private Replica start(int index) {
    String instance = service.name + "-" + release + "-" + index + ":8080";
    Replica replica =
        new Replica(
            service, instance, service.speeds.get(index), agenda, hidden, switchesOn, peers);
    replica.start();
    return replica;
  }
}
