package dev.poolsight.agent.config;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the pool that a user means: by name, or else by kind when only one pool has it. */
public record PoolLookup(Map<String, String> kindsByName) {

  public static <T> PoolLookup of(
      Collection<T> pools, Function<T, String> name, Function<T, String> kind) {
    Map<String, String> kinds = new LinkedHashMap<>();
    pools.forEach(pool -> kinds.put(name.apply(pool), kind.apply(pool)));
    return new PoolLookup(kinds);
  }

  /** The names of all the pools that it could stand for. */
  public List<String> matching(String nameOrKind) {
    return kindsByName.containsKey(nameOrKind)
        ? List.of(nameOrKind)
        : kindsByName.keySet().stream().filter(n -> nameOrKind.equals(kindsByName.get(n))).toList();
  }

  /** The pool's name; null unless it stands for exactly one. */
  public @Nullable String find(String nameOrKind) {
    List<String> found = matching(nameOrKind);
    return found.size() == 1 ? found.get(0) : null;
  }

  /** The pool's entry in the config, or else the defaults. */
  public PoolConfig config(ServiceConfig service, String pool) {
    return service.pools().stream()
        .filter(entry -> pool.equals(find(entry.name())))
        .findFirst()
        .orElseGet(() -> PoolConfig.unlisted(pool));
  }
}
