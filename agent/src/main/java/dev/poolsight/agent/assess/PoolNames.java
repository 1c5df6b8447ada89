package dev.poolsight.agent.assess;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Applies the pool names in a config or a question to the pools that a service has. */
public final class PoolNames {
  private PoolNames() {}

  public static PoolLookup lookup(ServiceFit fit) {
    return PoolLookup.of(
        fit.trees().stream().flatMap(tree -> tree.pools().stream()).toList(),
        pool -> pool.info().name(),
        pool -> pool.info().kind());
  }

  /** The sizes that a question asks about, by the pools' own names. */
  public static Map<String, Integer> sizes(PoolLookup pools, WhatIf whatIf, String service) {
    Map<String, Integer> sizes = new HashMap<>();
    for (Map.Entry<String, Integer> asked : whatIf.sizes().entrySet()) {
      List<String> found = pools.matching(asked.getKey());
      if (found.isEmpty()) {
        String known =
            pools.kindsByName().entrySet().stream()
                .map(pool -> pool.getKey() + " (" + pool.getValue() + ")")
                .collect(Collectors.joining(", "));
        throw new BadInputException(
            "%s has no pool \"%s\". Its pools are: %s.".formatted(service, asked.getKey(), known));
      } else if (found.size() > 1) {
        throw new BadInputException(
            "%s has several %s pools. Name one of: %s."
                .formatted(service, asked.getKey(), String.join(", ", found)));
      } else if (sizes.put(found.get(0), asked.getValue()) != null) {
        throw new BadInputException(
            found.get(0) + " is given two sizes, by its name and by its kind. Keep one.");
      }
    }
    return sizes;
  }

  /** The config in the fit's terms. A pipeline counts only once all its stages are seen. */
  public static TopologyHints declared(List<PoolInfo> seen, ServiceConfig config) {
    PoolLookup pools = PoolLookup.of(seen, PoolInfo::name, PoolInfo::kind);
    Map<String, String> parents = new HashMap<>();
    Map<String, Integer> sizes = new HashMap<>();
    Map<String, Integer> heldAtOnce = new HashMap<>();
    for (PoolConfig pool : config.pools()) {
      String name = pools.find(pool.name());
      if (name != null) {
        if (pool.parent() != null) {
          parents.put(
              name, Objects.requireNonNullElse(pools.find(pool.parent()), TopologyHints.NO_PARENT));
        }
        if (pool.size() != null) {
          sizes.put(name, pool.size());
        }
        heldAtOnce.put(name, pool.heldAtOnce());
      }
    }
    List<String> stages =
        config.pipeline().stream().map(pools::find).filter(Objects::nonNull).toList();
    return new TopologyHints(
        parents,
        sizes,
        heldAtOnce,
        stages.size() == config.pipeline().size() ? stages : List.of(),
        config.cores(),
        config.sharedQueue());
  }

  /** Names in the config that stand for no one pool. */
  public static List<String> unmatched(PoolLookup pools, ServiceConfig config) {
    Stream<String> parents =
        config.pools().stream()
            .map(PoolConfig::parent)
            .filter(parent -> parent != null && !parent.equals(TopologyHints.NO_PARENT));
    return Stream.of(
            config.pipeline().stream(), config.pools().stream().map(PoolConfig::name), parents)
        .flatMap(Function.identity())
        .filter(name -> pools.find(name) == null)
        .distinct()
        .toList();
  }
}
