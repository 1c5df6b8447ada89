package dev.poolsight.agent.assess;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the pools that a user means: by name, or by kind when only one pool has it. */
public final class PoolNames {
  private PoolNames() {}

  static List<String> matching(List<PoolInfo> pools, String nameOrKind) {
    if (pools.stream().anyMatch(pool -> pool.name().equals(nameOrKind))) {
      return List.of(nameOrKind);
    }
    return pools.stream()
        .filter(pool -> pool.kind().equals(nameOrKind))
        .map(PoolInfo::name)
        .toList();
  }

  static String require(List<PoolInfo> pools, String nameOrKind, String service) {
    List<String> found = matching(pools, nameOrKind);
    if (found.size() == 1) {
      return found.get(0);
    }
    if (found.isEmpty()) {
      throw new BadInputException(
          service
              + " has no pool \""
              + nameOrKind
              + "\". Its pools are: "
              + pools.stream()
                  .map(pool -> pool.name() + " (" + pool.kind() + ")")
                  .collect(Collectors.joining(", "))
              + ".");
    }
    throw new BadInputException(
        service
            + " has several "
            + nameOrKind
            + " pools. Name one of: "
            + String.join(", ", found)
            + ".");
  }

  /** The config of each pool that has one, by the pool's name. */
  static Map<String, PoolConfig> configs(List<PoolInfo> pools, ServiceConfig config) {
    Map<String, PoolConfig> configs = new HashMap<>();
    for (PoolConfig pool : config.pools()) {
      List<String> found = matching(pools, pool.name());
      if (found.size() == 1) {
        configs.put(found.get(0), pool);
      }
    }
    return configs;
  }

  /** The config in the fit's terms. A pipeline counts only once all its stages are seen. */
  public static TopologyHints declared(List<PoolInfo> pools, ServiceConfig config) {
    Map<String, String> parents = new HashMap<>();
    Map<String, Integer> sizes = new HashMap<>();
    Map<String, Integer> heldAtOnce = new HashMap<>();
    configs(pools, config)
        .forEach(
            (name, pool) -> {
              if (pool.parent() != null) {
                List<String> found = matching(pools, pool.parent());
                parents.put(name, found.size() == 1 ? found.get(0) : TopologyHints.NO_PARENT);
              }
              if (pool.size() != null) {
                sizes.put(name, pool.size());
              }
              heldAtOnce.put(name, pool.heldAtOnce());
            });
    List<String> stages =
        config.pipeline().stream()
            .map(stage -> matching(pools, stage))
            .filter(found -> found.size() == 1)
            .map(found -> found.get(0))
            .toList();
    return new TopologyHints(
        parents,
        sizes,
        heldAtOnce,
        stages.size() == config.pipeline().size() ? stages : List.of(),
        config.cores(),
        config.sharedQueue());
  }

  /** Names in the config that stand for no one pool. */
  static List<String> unmatched(List<PoolInfo> pools, ServiceConfig config) {
    Stream<String> parents =
        config.pools().stream()
            .map(PoolConfig::parent)
            .filter(parent -> parent != null && !parent.equals(TopologyHints.NO_PARENT));
    return Stream.of(
            config.pipeline().stream(), config.pools().stream().map(PoolConfig::name), parents)
        .flatMap(Function.identity())
        .filter(name -> matching(pools, name).size() != 1)
        .distinct()
        .toList();
  }
}
