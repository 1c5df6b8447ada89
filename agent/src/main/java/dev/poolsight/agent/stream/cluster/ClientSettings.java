package dev.poolsight.agent.stream.cluster;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.config.Spelling;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The properties of every Kafka client: our defaults under the user's. */
public final class ClientSettings {
  private static final Logger LOG = LoggerFactory.getLogger(ClientSettings.class);
  private static final Pattern ENVIRONMENT = Pattern.compile("\\$\\{env:([A-Za-z_]\\w*)}");
  private static final Pattern ADDRESS = Pattern.compile("(?:\\w+://)?[\\w.%:\\[\\]-]+:\\d{1,5}");
  private static final Pattern CLIENT_PREFIX =
      Pattern.compile("^(?:(?:main\\.|restore\\.)?consumer|producer|admin)\\.");

  /** Often found in a shared client.properties, and meaningless or harmful here. */
  private static final Pattern NOT_FOR_USERS =
      Pattern.compile("group\\.id|enable\\.auto\\.commit|(?:key|value)\\.(?:de)?serializer");

  private static final int MAX_DEFAULT_THREADS = 4;
  private static final long HEAP_BYTES_PER_THREAD = 200L << 20;

  private static final Map<String, String> DEFAULTS =
      Map.ofEntries(
          // A killed agent's services move after the session times out.
          Map.entry("session.timeout.ms", "10000"),
          Map.entry("heartbeat.interval.ms", "1000"),
          Map.entry("commit.interval.ms", "5000"),
          // State is small, so tasks move at once instead of warming up for ten minutes.
          Map.entry("acceptable.recovery.lag", Long.toString(Long.MAX_VALUE)),
          // The windows take data in any order, so no partition waits for another.
          Map.entry("max.task.idle.ms", "-1"),
          Map.entry("metadata.max.age.ms", "10000"),
          Map.entry("compression.type", "lz4"),
          Map.entry("batch.size", "65536"),
          Map.entry("linger.ms", "100"),
          // These bound the heap that a backlog takes.
          Map.entry("buffer.memory", "8388608"),
          Map.entry("fetch.max.bytes", "8388608"),
          Map.entry("max.poll.records", "250"),
          Map.entry("receive.buffer.bytes", "-1"),
          Map.entry("send.buffer.bytes", "-1"),
          // Under steady load, one fetch brings many records instead of one.
          Map.entry("fetch.min.bytes", "262144"),
          Map.entry("fetch.max.wait.ms", "100"),
          Map.entry("statestore.cache.max.bytes", "0"),
          // Kafka's default needs jose4j, which the client does not bring. Brokers check tokens.
          Map.entry(
              "sasl.oauthbearer.jwt.validator.class",
              "org.apache.kafka.common.security.oauthbearer.ClientJwtValidator"),
          Map.entry("enable.metrics.push", "false"),
          Map.entry("ensure.explicit.internal.resource.naming", "true"));

  private final Map<String, String> user;
  private final SecretRedactor secrets;
  private final StreamsConfig streams;

  private ClientSettings(
      String servers, String id, Map<String, String> user, SecretRedactor secrets) {
    this.user = user;
    this.secrets = secrets;
    Map<String, Object> all = new HashMap<>(DEFAULTS);
    all.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, defaultThreads());
    all.putAll(user);
    all.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, servers);
    all.put(StreamsConfig.APPLICATION_ID_CONFIG, id);
    this.streams = new StreamsConfig(all);
  }

  /** Refuses here whatever waiting could not mend. */
  public static ClientSettings of(
      String servers, String id, Map<String, String> given, Map<String, String> environment) {
    checkAddresses(servers);
    Map<String, String> user = new TreeMap<>(given);
    user.keySet().removeIf(key -> NOT_FOR_USERS.matcher(unprefixed(key)).matches());
    List<String> fromEnvironment = new ArrayList<>();
    user.replaceAll((key, value) -> resolve(key, value.strip(), environment, fromEnvironment));
    SecretRedactor secrets = new SecretRedactor(user, fromEnvironment);
    warnOfMisspelt(user.keySet());
    try {
      ClientSettings settings = new ClientSettings(servers, id, user, secrets);
      settings.checkEachClient();
      return settings;
    } catch (KafkaException | IllegalArgumentException | SecurityException e) {
      throw new BadInputException(KafkaFaults.ofSettings(e, secrets));
    }
  }

  public StreamsConfig streams() {
    return streams;
  }

  public Map<String, Object> admin() {
    return streams.getAdminConfigs(clientId("admin"));
  }

  /** For a consumer that belongs to no group. */
  public Map<String, Object> reader() {
    Map<String, Object> reader = streams.getRestoreConsumerConfigs(clientId("results"));
    reader.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    reader.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    return withDeserializers(reader);
  }

  /** Whether the user has said where a first start begins. */
  public boolean hasOffsetReset() {
    return user.keySet().stream().anyMatch(key -> key.endsWith("auto.offset.reset"));
  }

  short replicationFactor() {
    return streams.getInt(StreamsConfig.REPLICATION_FACTOR_CONFIG).shortValue();
  }

  /** Settings for the two internal topics, given with the prefix {@code topic.}. */
  Map<String, String> topicSettings() {
    Map<String, String> settings = new HashMap<>();
    streams
        .originalsWithPrefix(StreamsConfig.TOPIC_PREFIX)
        .forEach((key, value) -> settings.put(key, value.toString()));
    return settings;
  }

  public String bootstrapServers() {
    return String.join(",", streams.getList(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG));
  }

  String securityProtocol() {
    return streams.getString(StreamsConfig.SECURITY_PROTOCOL_CONFIG);
  }

  SecretRedactor secrets() {
    return secrets;
  }

  /** Each thread has buffers of its own, so a small heap gets few. */
  private static int defaultThreads() {
    Runtime runtime = Runtime.getRuntime();
    long affordable = Math.min(MAX_DEFAULT_THREADS, runtime.maxMemory() / HEAP_BYTES_PER_THREAD);
    return (int) Math.max(1, Math.min(runtime.availableProcessors(), affordable));
  }

  private String clientId(String role) {
    return streams.getString(StreamsConfig.APPLICATION_ID_CONFIG) + "-" + role;
  }

  private void checkEachClient() {
    Map<String, Object> producer = streams.getProducerConfigs(clientId("check"));
    producer.put(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
    producer.put(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
    var unusedProducer = new ProducerConfig(producer);
    var unusedConsumer =
        new ConsumerConfig(
            withDeserializers(streams.getMainConsumerConfigs("check", clientId("check"), 1)));
    Cluster.checkSettings(admin());
  }

  private static Map<String, Object> withDeserializers(Map<String, Object> consumer) {
    consumer.put(ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    consumer.put(ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    return consumer;
  }

  private static void checkAddresses(String servers) {
    for (String address : servers.split(",", -1)) {
      if (!ADDRESS.matcher(address.strip()).matches()) {
        // The text is not repeated: it may be a URL with a password in it.
        throw new BadInputException(
            "--bootstrap-servers takes HOST:PORT pairs separated by commas, as in localhost:9092.");
      }
    }
  }

  private static String resolve(
      String key, String value, Map<String, String> environment, List<String> used) {
    return ENVIRONMENT
        .matcher(value)
        .replaceAll(
            reference -> {
              String found = environment.get(reference.group(1));
              if (found == null) {
                throw new BadInputException(
                    "Kafka property %s reads the environment variable %s, which is not set."
                        .formatted(Printable.brief(key), reference.group(1)));
              }
              used.add(found);
              return Matcher.quoteReplacement(found);
            });
  }

  /** Plug-ins have properties of their own, so an unknown one is passed on all the same. */
  private static void warnOfMisspelt(Set<String> keys) {
    Set<String> known = new TreeSet<>(StreamsConfig.configDef().names());
    known.addAll(ConsumerConfig.configNames());
    known.addAll(ProducerConfig.configNames());
    known.addAll(AdminClientConfig.configNames());
    for (String key : keys) {
      String name = unprefixed(key);
      // The stray line of a broken JAAS value reads as a key; only dotted words are safe to show.
      if (!known.contains(name)
          && name.matches("[a-z]+(\\.[a-z]+)+")
          && !name.startsWith(StreamsConfig.TOPIC_PREFIX)
          && !name.startsWith("config.providers")) {
        String nearest = Spelling.nearest(name, known);
        LOG.warn(
            "Kafka has no property {}; it is passed on in case a plug-in reads it.{}",
            key,
            nearest == null ? "" : " Did you mean " + nearest + "?");
      }
    }
  }

  private static String unprefixed(String key) {
    return CLIENT_PREFIX.matcher(key).replaceFirst("");
  }
}
