package dev.poolsight.agent.config;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the metrics of a database cannot tell. A pool joins it by naming it as `database`. */
public record DatabaseConfig(
    @Setting(value = "What pools call it in their `database` key.", required = true) String name,
    @Setting(
            value =
                "Connections that the pools of all its services may hold together. Otherwise its"
                    + " exporter gives a budget.",
            min = 1,
            max = 1_000_000)
        @Nullable Integer maxConnections,
    @Setting(
            value = "Extra replicas in a rolling update, as a share of each service's, rounded up.",
            byDefault = "0.25",
            min = 0,
            max = 1)
        double surgeRatio,
    @Setting("Its exporter, as `doctor` lists it, if that or its host is not the `name`.")
        @Nullable String instance,
    @Setting("The host, or `namespace/pod`, that it runs on, if not its exporter's.")
        @Nullable String host,
    @Setting(value = "Its cores, where it may not use all of its host's.", min = 0.001)
        @Nullable Double cores) {

  /** A database that the config does not mention. */
  public static DatabaseConfig unlisted(String name) {
    return new DatabaseConfig(name, null, 0.25, null, null, null);
  }

  /** Whether it describes the database that the metrics call this. */
  boolean describes(String exporter) {
    String wanted = Objects.requireNonNullElse(instance, name);
    // As with services, a name need not give the cluster or the namespace.
    String last = exporter.substring(exporter.lastIndexOf('/') + 1);
    return exporter.equals(wanted)
        || exporter.endsWith("/" + wanted)
        || Address.of(last).host().equalsIgnoreCase(wanted)
        || (!wanted.contains("/") && Address.of(wanted).toString().equals(last));
  }
}
