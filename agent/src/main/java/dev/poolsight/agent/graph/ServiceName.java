package dev.poolsight.agent.graph;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The name of a service in its parts, or what a target of calls may stand for.
 *
 * @param full as it is reported
 * @param cluster with namespace, empty if there is none
 * @param key the name itself in lower case, without punctuation
 */
record ServiceName(String full, String cluster, String namespace, String key) {
  private static final Pattern PUNCTUATION = Pattern.compile("[-_. ]");
  private static final Pattern SUFFIX = Pattern.compile("(?<=.)(?:service|svc)$");
  private static final Pattern ADDRESS = Pattern.compile("[0-9.]+|.*:.*|localhost");
  private static final Pattern PORT = Pattern.compile(":\\d*$");

  /** Zones that are never public, so that the first label of a host in them is a service. */
  private static final Set<String> PRIVATE_ZONES =
      Set.of("local", "internal", "consul", "lan", "localdomain", "docker");

  /** The same within a company's own domain, as in stock.internal.example.com. */
  private static final Set<String> PRIVATE_SUBZONES = Set.of("internal", "corp", "intranet");

  /** So that stripe.com is not taken for our own service stripe, in a namespace com. */
  private static final Set<String> PUBLIC_ZONES = Set.of("com", "net", "org", "io", "co", "ai");

  /** Reads {@code cluster/namespace/name}, of which only the name is required. */
  static ServiceName of(String service) {
    List<String> parts = List.of(service.toLowerCase(Locale.ROOT).split("/", -1));
    int last = parts.size() - 1;
    return new ServiceName(
        service,
        last > 1 ? parts.get(0) : "",
        last > 0 ? parts.get(last - 1) : "",
        key(parts.get(last)));
  }

  /** The host in a URL, in a gRPC target such as {@code dns:///host:port}, or in a bare address. */
  static String host(String target) {
    String rest = target.substring(target.indexOf("://") < 0 ? 0 : target.indexOf("://") + 3);
    rest = rest.startsWith("/") ? rest.substring(1) : rest;
    return PORT.matcher(rest.split("/", 2)[0]).replaceFirst("");
  }

  /** What a target may mean, the likeliest first. */
  static List<ServiceName> readings(String target) {
    String host = host(target);
    if (host.isEmpty() || ADDRESS.matcher(host).matches()) {
      return List.of();
    }
    List<ServiceName> readings = new ArrayList<>(List.of(wanted("", host)));
    List<String> labels = List.of(host.replaceFirst("\\.$", "").split("\\.", -1));
    String last = labels.get(labels.size() - 1);
    int svc = labels.lastIndexOf("svc");
    if (svc >= 2) {
      // A pod of a headless service puts its own name in front.
      readings.add(wanted(labels.get(svc - 1), labels.get(svc - 2)));
    } else if (!last.isEmpty() && Character.isUpperCase(last.charAt(0))) {
      // An RPC service, as in shop.inventory.v1.StockService: its own name, or else its package's.
      for (int i = labels.size() - 1; i >= Math.max(0, labels.size() - 3); i--) {
        readings.add(wanted("", labels.get(i)));
      }
    } else if (PRIVATE_ZONES.contains(last)
        || labels.stream().skip(1).anyMatch(PRIVATE_SUBZONES::contains)) {
      readings.add(wanted(labels.size() > 2 ? labels.get(1) : "", labels.get(0)));
      readings.add(wanted("", labels.get(0)));
    } else if (labels.size() == 2 && !PUBLIC_ZONES.contains(last)) {
      readings.add(wanted(last, labels.get(0)));
    }
    return readings;
  }

  private static ServiceName wanted(String namespace, String name) {
    return new ServiceName(name, "", namespace.toLowerCase(Locale.ROOT), key(name));
  }

  private static String key(String name) {
    return PUNCTUATION.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  /** The same for "inventory", "inventory-service" and "InventorySvc". */
  String stem() {
    return SUFFIX.matcher(key).replaceFirst("");
  }

  boolean sameName(ServiceName other) {
    return key.equals(other.key);
  }

  /** Whether a service could be in the namespace that this reading asks for. */
  boolean allows(ServiceName service) {
    return namespace.isEmpty()
        || service.namespace.isEmpty()
        || namespace.equals(service.namespace);
  }

  /** In the config, {@code orders} also covers {@code prod/orders}. */
  boolean isCalled(@Nullable String name) {
    return full.equals(name) || full.endsWith("/" + name);
  }
}
