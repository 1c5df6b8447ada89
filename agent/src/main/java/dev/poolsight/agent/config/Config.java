package dev.poolsight.agent.config;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The whole config file. Every key is optional. */
public record Config(
    @Setting("What the metrics of each service cannot tell.") List<ServiceConfig> services,
    @Setting("What sizes and warnings aim for.") AdviceConfig advice,
    @Setting("How slowly the running agent changes its advice.") DampingConfig damping,
    @Setting("What the metrics of each database cannot tell.") List<DatabaseConfig> databases,
    @Setting("Targets of calls that are not named after their service.") List<CallConfig> calls,
    @Setting("How the running agent uses Kafka.") KafkaConfig kafka,
    @Setting("Protection for the page, the API and `/metrics`.") HttpConfig http,
    @Setting("The stretch of time that a fit looks at.") WindowConfig window,
    @Setting("The labels that tell services and replicas apart.") IdentityConfig identity,
    @Setting("Which requests are not the service's real work.") RequestsConfig requests,
    @Setting("Your own kinds of pool. An entry with a built-in kind replaces that entry.")
        List<EntryConfig> catalogue,
    @Setting("Bounds on what input can grow. What lies beyond is dropped and counted.")
        LimitsConfig limits) {

  private static final Config DEFAULTS = ConfigLoader.parse("");

  public static Config defaults() {
    return DEFAULTS;
  }

  /** The entry of the database that the metrics call this, if there is one. */
  public @Nullable DatabaseConfig database(String instance) {
    return databases.stream().filter(entry -> entry.describes(instance)).findFirst().orElse(null);
  }

  /** The settings of a service, which the file need not mention. */
  public ServiceConfig service(String name) {
    // `orders` also covers `prod/orders`, unless that has an entry of its own.
    String rest = name;
    while (true) {
      for (ServiceConfig service : services) {
        if (service.name().equals(rest)) {
          return service;
        }
      }
      int slash = rest.indexOf('/');
      if (slash < 0) {
        return ServiceConfig.unlisted(name);
      }
      rest = rest.substring(slash + 1);
    }
  }
}
