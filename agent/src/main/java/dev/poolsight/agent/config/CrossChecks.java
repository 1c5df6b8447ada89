package dev.poolsight.agent.config;

import dev.poolsight.agent.BadInputException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The checks that involve more than one key. */
final class CrossChecks {
  private CrossChecks() {}

  static void check(Config config) {
    requireDistinct("services", config.services(), ServiceConfig::name);
    requireDistinct("databases", config.databases(), DatabaseConfig::name);
    requireDistinct("catalogue", config.catalogue(), EntryConfig::kind);
    List<String> databases = config.databases().stream().map(DatabaseConfig::name).toList();
    for (int s = 0; s < config.services().size(); s++) {
      checkService("services[" + s + "]", config.services().get(s), databases);
    }
    for (String path : config.requests().probePaths()) {
      if (!path.startsWith("/")) {
        throw new BadInputException("requests.probe_paths: each path must start with /.");
      }
    }
  }

  private static void checkService(String path, ServiceConfig service, List<String> databases) {
    requireDistinct(path + ".pools", service.pools(), PoolConfig::name);
    requireDistinct(path + ".pipeline", service.pipeline(), Function.identity());
    if (service.pipeline().size() == 1) {
      throw new BadInputException(
          path + ".pipeline needs two or more executors, as in [decode, encode].");
    }
    Map<String, String> parents = new HashMap<>();
    for (int p = 0; p < service.pools().size(); p++) {
      PoolConfig pool = service.pools().get(p);
      String at = path + ".pools[" + p + "]";
      if (pool.maxSize() != null && pool.maxSize() < pool.minSize()) {
        throw new BadInputException(
            at + ": max_size " + pool.maxSize() + " is below min_size " + pool.minSize() + ".");
      }
      if (pool.database() != null
          && !pool.database().equals(PoolConfig.NO_DATABASE)
          && !databases.contains(pool.database())) {
        String nearest = Spelling.nearest(pool.database(), databases);
        throw new BadInputException(
            at
                + ".database is not listed under databases."
                + (nearest == null ? " Add it there." : " Did you mean " + nearest + "?"));
      }
      if (pool.parent() != null) {
        parents.put(pool.name(), pool.parent());
        requireNoLoop(at, pool.name(), parents);
      }
    }
  }

  private static void requireNoLoop(String path, String pool, Map<String, String> parents) {
    Set<String> seen = new HashSet<>();
    for (String at = pool; at != null; at = parents.get(at)) {
      if (!seen.add(at)) {
        throw new BadInputException(path + ".parent makes the pool its own ancestor.");
      }
    }
  }

  private static <T> void requireDistinct(String path, List<T> items, Function<T, String> name) {
    Map<String, Integer> first = new HashMap<>();
    for (int i = 0; i < items.size(); i++) {
      Integer earlier = first.putIfAbsent(name.apply(items.get(i)), i);
      if (earlier != null) {
        throw new BadInputException(
            path + "[" + i + "] has the same name as " + path + "[" + earlier + "]. Keep one.");
      }
    }
  }
}
