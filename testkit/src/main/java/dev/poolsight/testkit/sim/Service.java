package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a simulated service is made of. Immutable: each method returns a changed copy. */
public final class Service {
  /** A kind of work. Its share is a weight among the load, or a fixed rate in the background. */
  record Work(@Nullable String uri, double share, List<Step> steps) {}

  final String name;
  final Map<String, Pool> pools = new LinkedHashMap<>();
  final List<Work> work = new ArrayList<>();
  final List<Work> background = new ArrayList<>();
  final Map<String, Load> popularity = new LinkedHashMap<>();

  /** By listener, as is the place of its work. */
  final Map<String, Topic> topics = new LinkedHashMap<>();

  final Map<String, Integer> listenerWork = new LinkedHashMap<>();

  List<Double> speeds = List.of(1.0);
  int cores = 4;
  double quotaCores = Double.POSITIVE_INFINITY;
  double idleCores = 0.01;
  @Nullable Times betweenPauses;
  Times pause = Times.constant(0);
  ColdStart coldStart = ColdStart.NONE;
  double probesPerSecond;
  boolean histograms;
  boolean tomcatMetrics = true;
  boolean roundRobin;
  boolean allGauges;
  boolean commonRandomNumbers;

  private Service(String name) {
    this.name = name;
  }

  /** One replica on four cores, with no pools and no work yet. */
  public static Service named(String name) {
    return new Service(name);
  }

  public String name() {
    return name;
  }

  public List<Pool> pools() {
    return List.copyOf(pools.values());
  }

  public Pool pool(String poolName) {
    Pool pool = pools.get(poolName);
    if (pool == null) {
      throw new IllegalArgumentException("No pool " + poolName + " among " + pools.keySet());
    }
    return pool;
  }

  public int replicas() {
    return speeds.size();
  }

  /** Adds the pool, or replaces the one of its name. */
  public Service with(Pool pool) {
    return changed(copy -> copy.pools.put(pool.name(), pool));
  }

  public Service resized(String poolName, int size) {
    return with(pool(poolName).withSize(size));
  }

  /** Requests that do these steps on a request thread. They share the load by weight. */
  public Service endpoint(String uri, double weight, Step... steps) {
    return changed(copy -> copy.work.add(new Work(uri, weight, List.of(steps))));
  }

  /**
   * Under open load, an endpoint's requests are multiplied by this factor, which moves the mix and
   * the total. A load test keeps to the weights.
   */
  public Service withPopularity(String uri, Load factor) {
    return changed(copy -> copy.popularity.put(uri, factor));
  }

  /** Load that does not come by HTTP. Holding one pool after another makes a pipeline. */
  public Service jobs(Step... steps) {
    return changed(copy -> copy.work.add(new Work(null, 1, List.of(steps))));
  }

  /** Records that so many threads in each replica read. They share the load by weight. */
  public Service listener(String id, int concurrency, Topic topic, double weight, Step... steps) {
    return with(Pool.of(Pool.Kind.LISTENER, id, concurrency))
        .changed(
            copy -> {
              copy.topics.put(id, topic);
              copy.listenerWork.put(id, work.size());
              copy.work.add(new Work(null, weight, List.of(steps)));
            });
  }

  /** With twice the slots in a pool, and for a listener twice the partitions too. */
  public Service doubled(String poolName) {
    return resized(poolName, 2 * pool(poolName).size())
        .changed(
            copy ->
                copy.topics.computeIfPresent(
                    poolName, (id, topic) -> topic.withPartitions(2 * topic.partitions())));
  }

  /** Work that each replica does whatever the load. */
  public Service background(double perSecond, Step... steps) {
    return changed(copy -> copy.background.add(new Work(null, perSecond, List.of(steps))));
  }

  public Service withReplicas(int count) {
    return withReplicaSpeeds(Collections.nCopies(count, 1.0));
  }

  /** One replica for each speed, which divides all its times outside hidden pools. */
  public Service withReplicaSpeeds(List<Double> replicaSpeeds) {
    return changed(copy -> copy.speeds = List.copyOf(replicaSpeeds));
  }

  /** The same service, with all times outside hidden pools multiplied by the factor. */
  public Service slowedBy(double factor) {
    return withReplicaSpeeds(speeds.stream().map(speed -> speed / factor).toList());
  }

  /** Replicas take requests in turn, instead of at random. */
  public Service withRoundRobin() {
    return changed(copy -> copy.roundRobin = true);
  }

  public Service withCores(int count) {
    return changed(copy -> copy.cores = count);
  }

  /** A container's limit: every thread stops once a 100 ms period's allowance is spent. */
  public Service withQuota(double allowedCores) {
    return changed(copy -> copy.quotaCores = allowedCores);
  }

  /** The same service with this many times the cores and the quota. */
  public Service withProcessorTimes(int factor) {
    return withCores(cores * factor).withQuota(quotaCores * factor);
  }

  /** Processor use at no load, which comes in uneven bursts as compilation does. */
  public Service withIdleCost(double usedCores) {
    return changed(copy -> copy.idleCores = usedCores);
  }

  /** Stop-the-world pauses. Work inside hidden pools goes on through them. */
  public Service withPauses(Times between, Times length) {
    return changed(
        copy -> {
          copy.betweenPauses = between;
          copy.pause = length;
        });
  }

  /** Health checks at each replica. Scrapes then come by the request port too. */
  public Service withProbes(double perSecond) {
    return changed(copy -> copy.probesPerSecond = perSecond);
  }

  /** Each process starts slow. Load tests measure the service once it is warm. */
  public Service withColdStart(ColdStart start) {
    return changed(copy -> copy.coldStart = start);
  }

  public Service withHistograms() {
    return changed(copy -> copy.histograms = true);
  }

  /** As Spring Boot without {@code server.tomcat.mbeanregistry.enabled}. */
  public Service withoutTomcatMetrics() {
    return changed(copy -> copy.tomcatMetrics = false);
  }

  /**
   * Also the gauges of Spring Boot that tell of trouble: the ages of requests in flight, keep-alive
   * sockets, open files, and how busy the process and its host are.
   */
  public Service withAllGauges() {
    return changed(copy -> copy.allGauges = true);
  }

  /**
   * Each request draws its times from a stream of its own. Two runs of one seed then meet the same
   * requests at the same moments, however differently their pools are sized.
   */
  public Service withCommonRandomNumbers() {
    return changed(copy -> copy.commonRandomNumbers = true);
  }

  /** The place of an endpoint among the work. */
  int workAt(String uri) {
    for (int index = 0; index < work.size(); index++) {
      if (uri.equals(work.get(index).uri())) {
        return index;
      }
    }
    throw new IllegalArgumentException(name + " has no endpoint " + uri);
  }

  private Service changed(Consumer<Service> change) {
    Service copy = new Service(name);
    copy.pools.putAll(pools);
    copy.work.addAll(work);
    copy.background.addAll(background);
    copy.popularity.putAll(popularity);
    copy.topics.putAll(topics);
    copy.listenerWork.putAll(listenerWork);
    copy.speeds = speeds;
    copy.cores = cores;
    copy.quotaCores = quotaCores;
    copy.idleCores = idleCores;
    copy.betweenPauses = betweenPauses;
    copy.pause = pause;
    copy.coldStart = coldStart;
    copy.probesPerSecond = probesPerSecond;
    copy.histograms = histograms;
    copy.tomcatMetrics = tomcatMetrics;
    copy.roundRobin = roundRobin;
    copy.allGauges = allGauges;
    copy.commonRandomNumbers = commonRandomNumbers;
    change.accept(copy);
    return copy;
  }
}
