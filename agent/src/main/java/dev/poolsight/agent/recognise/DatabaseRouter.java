package dev.poolsight.agent.recognise;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.config.Address;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.DatabaseConfig;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.recognise.LabelReader.Labels;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends the facts of a database's exporter, and of the machine that the database runs on, to one
 * {@link DatabaseKey}. A host's facts go no further unless a database is known to run there, so the
 * rest of a fleet's hosts cost no state.
 *
 * <p>A machine is written {@code [cluster/]host}, or {@code cluster/namespace/pod} with whatever is
 * unknown left empty.
 */
final class DatabaseRouter {
  /** Where an exporter says which server it reads. It does so beside the server's settings. */
  private static final String SERVER_LABEL = "server";

  private static final String SETTING = "max_size";

  /** These name the host of a target that was scraped on loopback. */
  private static final List<String> HOST_LABELS = List.of("host_name", "host", "hostname");

  private final Config config;
  private final Pods pods;
  private final Drops drops;
  private final BiConsumer<Target, Fact> delivery;

  // A scrape's samples share one target, so this is worked out once for all of them.
  private @Nullable Target scraped;
  private boolean scrapedLocally;
  private String cluster = "";
  private Address address = new Address("", "");

  DatabaseRouter(Config config, Pods pods, Drops drops, BiConsumer<Target, Fact> delivery) {
    this.config = config;
    this.pods = pods;
    this.drops = drops;
    this.delivery = delivery;
  }

  /**
   * Routes a fact of a database or a host.
   *
   * @param target as the labels name it
   */
  void route(
      Sample sample,
      MetricMapping source,
      Fact fact,
      Target target,
      Labels labels,
      Labels resource) {
    if (!target.equals(scraped) || scrapedLocally) {
      identify(sample, target, labels, resource);
    }
    if (source.entry().isHost()) {
      // Containers are named by a label of their own, and not by what was scraped.
      String host = fact.pool().isEmpty() ? address.host() : Address.of(fact.pool()).host();
      pods.hosts().route(new Pods.Place(cluster, "", host, ""), named(fact, ""), delivery);
      return;
    }
    Pods.Place pod = TargetResolver.place(labels, resource, "", "");
    String instance =
        TargetResolver.within(
            cluster,
            pod.pod().isEmpty()
                ? address.toString()
                : TargetResolver.within(pod.namespace(), pod.pod()));
    // The server's own facts are filed under its machine, which is how the window learns of it.
    Fact routed = fact.pool().isEmpty() ? named(fact, machine(instance, sample, pod)) : fact;
    if (Math.max(instance.length(), routed.pool().length()) > config.limits().nameLength()) {
      drops.dropped(
          "name_too_long", sample.name() + " names a database or host over limits.name_length");
      return;
    }
    if (source.fact().equals(SETTING)) {
      expect(instance, routed.pool());
    }
    delivery.accept(
        new Target(
            DatabaseKey.of(instance),
            instance,
            true,
            true,
            target.scraper(),
            target.wholeScrapes()),
        routed);
  }

  /** From now on, sends the machine's facts to the database. */
  void expect(String instance, String machine) {
    String key = DatabaseKey.of(instance);
    String[] parts = machine.split("/", -1);
    if (parts.length == 3) {
      pods.learn(
          new Pods.Place(parts[0], parts[1], parts[2], ""),
          new Target(key, instance, true, true, 0, false),
          delivery);
    } else {
      pods.hosts()
          .learn(
              new Pods.Place(parts.length > 1 ? parts[0] : "", "", parts[parts.length - 1], ""),
              new Target(key, DatabaseKey.hostReplica(machine), true, true, 0, false),
              delivery);
    }
  }

  private void identify(Sample sample, Target target, Labels labels, Labels resource) {
    scraped = target;
    cluster = labels.name(LabelReader.CLUSTER, resource);
    address = Address.of(target.replica());
    scrapedLocally = address.isLocal();
    for (int i = 0; i < HOST_LABELS.size() && address.isLocal(); i++) {
      String label = HOST_LABELS.get(i);
      String host = sample.labels().getOrDefault(label, sample.resource().getOrDefault(label, ""));
      address = host.isEmpty() ? address : new Address(Address.of(host).host(), address.port());
    }
  }

  private String machine(String instance, Sample sample, Pods.Place pod) {
    DatabaseConfig entry = config.database(instance);
    String configured = entry == null ? null : entry.host();
    if (configured != null) {
      return configured.contains("/")
          ? cluster + "/" + configured
          : TargetResolver.within(cluster, Address.of(configured).host());
    }
    Address server = Address.of(sample.labels().getOrDefault(SERVER_LABEL, ""));
    if (!server.isLocal()) {
      return TargetResolver.within(cluster, server.host());
    }
    return pod.pod().isEmpty()
        ? TargetResolver.within(cluster, address.host())
        : cluster + "/" + pod.namespace() + "/" + pod.pod();
  }

  private static Fact named(Fact fact, String pool) {
    return new Fact(
        fact.source(),
        fact.variant(),
        pool,
        fact.labels(),
        fact.timeMillis(),
        fact.startMillis(),
        fact.value());
  }
}
