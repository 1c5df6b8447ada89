package dev.poolsight.testkit.sim;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Services that {@link Call} each other. Immutable: each method returns a changed copy.
 *
 * @param entry the service whose load is varied, and whose capacity is asked for
 * @param steadyPerSecond load from outside that other services have all the while
 */
public record ServiceGraph(
    String entry, Map<String, Service> services, Map<String, Double> steadyPerSecond) {

  /** The first service is the entry. */
  public static ServiceGraph of(Service entry, Service... others) {
    ServiceGraph graph = new ServiceGraph(entry.name(), Map.of(entry.name(), entry), Map.of());
    for (Service other : others) {
      graph = graph.with(other);
    }
    return graph;
  }

  public Service service(String name) {
    Service service = services.get(name);
    if (service == null) {
      throw new IllegalArgumentException("No service " + name + " among " + services.keySet());
    }
    return service;
  }

  /** Adds the service, or replaces the one of its name. */
  public ServiceGraph with(Service service) {
    return new ServiceGraph(entry, plus(services, service.name(), service), steadyPerSecond);
  }

  public ServiceGraph changed(String name, UnaryOperator<Service> change) {
    return with(change.apply(service(name)));
  }

  public ServiceGraph withSteadyLoad(String name, double perSecond) {
    return new ServiceGraph(entry, services, plus(steadyPerSecond, name, perSecond));
  }

  /** Keeps the order, on which a seed's history depends. */
  private static <T> Map<String, T> plus(Map<String, T> map, String key, T value) {
    Map<String, T> copy = new LinkedHashMap<>(map);
    copy.put(key, value);
    return Collections.unmodifiableMap(copy);
  }
}
