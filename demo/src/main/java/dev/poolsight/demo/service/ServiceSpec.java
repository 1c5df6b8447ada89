package dev.poolsight.demo.service;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a sample service is made of.
 *
 * @param sizes request threads under {@link #THREADS}, and each connection pool under its name
 * @param lockSlots how many queries may hold the database's lock at once
 */
public record ServiceSpec(
    String name,
    Map<String, Integer> sizes,
    Distribution distribution,
    int lockSlots,
    List<Step> steps) {
  public static final String THREADS = "tomcat";

  /** The name that HikariCP gives to an application's only pool. */
  public static final String CONNECTIONS = "HikariPool-1";

  public ServiceSpec {
    sizes = Collections.unmodifiableMap(new TreeMap<>(sizes));
    steps = List.copyOf(steps);
  }

  /** A service with one connection pool, exponential times and an exclusive lock. */
  public static ServiceSpec of(String name, int threads, int connections, Step... steps) {
    return new ServiceSpec(
        name,
        Map.of(THREADS, threads, CONNECTIONS, connections),
        Distribution.EXPONENTIAL,
        1,
        List.of(steps));
  }

  public ServiceSpec withDistribution(Distribution times) {
    return new ServiceSpec(name, sizes, times, lockSlots, steps);
  }

  public ServiceSpec withName(String newName) {
    return new ServiceSpec(newName, sizes, distribution, lockSlots, steps);
  }

  public ServiceSpec withLockSlots(int slots) {
    return new ServiceSpec(name, sizes, distribution, slots, steps);
  }

  List<String> connectionPools() {
    return sizes.keySet().stream().filter(pool -> !pool.equals(THREADS)).toList();
  }
}
