package dev.poolsight.agent.stream.cluster;

import static org.apache.kafka.common.acl.AclOperation.DELETE;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;

import dev.poolsight.agent.Printable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the brokers what exists and what is allowed, and creates the agent's own topics. */
public final class Cluster implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
  private static final int TIMEOUT_MILLIS = 5_000;
  private static final int CREATE_TIMEOUT_MILLIS = 30_000;

  private final Admin admin;
  private final ClientSettings settings;
  private final TopicNames topics;
  private final int configuredPartitions;

  /**
   * What a Streams client is built for. A topic that is created anew has a new id.
   *
   * @param inputs those that exist and may be read
   */
  public record TopicLayout(List<String> inputs, int partitions, Map<String, Uuid> topicIds) {}

  /**
   * What one look at the cluster found.
   *
   * @param layout null while there is nothing that the agent can do
   * @param problem null when all is well, or about to be
   */
  public record Inspection(@Nullable TopicLayout layout, @Nullable String problem) {}

  public Cluster(ClientSettings settings, TopicNames topics, int configuredPartitions) {
    this.admin = Admin.create(settings.admin());
    this.settings = settings;
    this.topics = topics;
    this.configuredPartitions = configuredPartitions;
  }

  /** Key stores and login modules are loaded only when a client is made. */
  static void checkSettings(Map<String, Object> adminSettings) {
    try {
      Admin.create(adminSettings).close(Duration.ZERO);
    } catch (KafkaException e) {
      // A name that does not resolve yet is worth waiting for.
      if (!KafkaFaults.isUnresolvable(e)) {
        throw e;
      }
    }
  }

  static List<AclOperation> needs(TopicNames topics, String topic) {
    if (topic.equals(topics.facts())) {
      // Streams fails silently to purge the topic without Delete.
      return List.of(READ, WRITE, DELETE);
    } else if (topic.equals(topics.state()) || topic.equals(topics.results())) {
      return List.of(READ, WRITE);
    }
    return List.of(topics.inputs().contains(topic) ? READ : WRITE);
  }

  static String spell(List<AclOperation> operations) {
    return operations.stream()
        .map(op -> op.name().charAt(0) + op.name().substring(1).toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(", "));
  }

  public Inspection inspect() throws ExecutionException, InterruptedException {
    Map<String, TopicDescription> usable = new TreeMap<>();
    Map<String, String> denied = new HashMap<>();
    describe(usable, denied);
    List<String> inputs = topics.inputs().stream().filter(usable::containsKey).toList();
    String problem = inputProblem(inputs, denied);
    // Nothing is created for a mistyped topic or the wrong cluster.
    if (inputs.isEmpty()) {
      return new Inspection(null, problem);
    }
    for (String topic : topics.own()) {
      if (denied.containsKey(topic)) {
        return new Inspection(null, denied.get(topic));
      }
    }
    int partitions = partitions(usable);
    List<String> missing = topics.own().stream().filter(t -> !usable.containsKey(t)).toList();
    if (!missing.isEmpty()) {
      create(missing, partitions, true);
      return new Inspection(null, problem);
    }
    Map<String, Uuid> ids = new HashMap<>();
    usable.forEach((topic, description) -> ids.put(topic, description.topicId()));
    return new Inspection(new TopicLayout(inputs, partitions, ids), problem);
  }

  /** The Kafka timestamp of the newest record in these topics, or {@code otherwise}. */
  public long newestMillis(List<String> inputs, long otherwise) throws InterruptedException {
    try {
      Map<TopicPartition, OffsetSpec> newest = new HashMap<>();
      for (TopicDescription topic :
          admin.describeTopics(inputs, describeOptions()).allTopicNames().get().values()) {
        for (int partition = 0; partition < topic.partitions().size(); partition++) {
          newest.put(new TopicPartition(topic.name(), partition), OffsetSpec.maxTimestamp());
        }
      }
      ListOffsetsOptions options = new ListOffsetsOptions().timeoutMs(TIMEOUT_MILLIS);
      return admin.listOffsets(newest, options).all().get().values().stream()
          .mapToLong(offset -> offset.timestamp())
          .filter(millis -> millis > 0)
          .max()
          .orElse(otherwise);
    } catch (ExecutionException e) {
      return otherwise; // Brokers before 3.0 cannot tell.
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  private static DescribeTopicsOptions describeOptions() {
    return new DescribeTopicsOptions().includeAuthorizedOperations(true).timeoutMs(TIMEOUT_MILLIS);
  }

  private void describe(Map<String, TopicDescription> usable, Map<String, String> denied)
      throws ExecutionException, InterruptedException {
    for (Map.Entry<String, KafkaFuture<TopicDescription>> answer :
        admin.describeTopics(topics.all(), describeOptions()).topicNameValues().entrySet()) {
      String topic = answer.getKey();
      List<AclOperation> lacking = new ArrayList<>(needs(topics, topic));
      try {
        TopicDescription description = answer.getValue().get();
        Set<AclOperation> allowed = description.authorizedOperations();
        // Some Kafka-compatible services do not say what is allowed.
        lacking.removeIf(op -> allowed == null || allowed.isEmpty() || allowed.contains(op));
        if (lacking.isEmpty()) {
          usable.put(topic, description);
          continue;
        }
      } catch (ExecutionException e) {
        if (e.getCause() instanceof UnknownTopicOrPartitionException) {
          continue;
        } else if (!(e.getCause() instanceof AuthorizationException)) {
          throw e;
        }
      }
      denied.put(topic, KafkaFaults.missingPermission(spell(lacking), "topic " + topic));
    }
  }

  private @Nullable String inputProblem(List<String> usable, Map<String, String> denied) {
    return topics.inputs().stream()
        .filter(topic -> !usable.contains(topic))
        .findFirst()
        .map(
            topic ->
                denied.getOrDefault(
                    topic,
                    "Topic %s does not exist at %s. Create it, or correct --topics."
                        .formatted(topic, settings.bootstrapServers())))
        .orElse(null);
  }

  /** A service's state lives in the partition that its name hashes to, so the count never moves. */
  private int partitions(Map<String, TopicDescription> existing) {
    List<Integer> counts =
        List.of(topics.facts(), topics.state()).stream()
            .map(existing::get)
            .filter(Objects::nonNull)
            .map(topic -> topic.partitions().size())
            .distinct()
            .toList();
    if (counts.size() > 1) {
      throw new KafkaFaults.Explained(
          ("Topics %s and %s must have equally many partitions, but have %d and %d. Delete both, or"
                  + " use another --application-id.")
              .formatted(topics.facts(), topics.state(), counts.get(0), counts.get(1)));
    }
    return counts.isEmpty() ? configuredPartitions : counts.get(0);
  }

  /** Managed services refuse settings for segments, which only make a start quicker. */
  private void create(List<String> missing, int partitions, boolean withSegments)
      throws ExecutionException, InterruptedException {
    List<NewTopic> wanted =
        missing.stream().map(topic -> newTopic(topic, partitions, withSegments)).toList();
    CreateTopicsOptions options = new CreateTopicsOptions().timeoutMs(CREATE_TIMEOUT_MILLIS);
    Map<String, KafkaFuture<Void>> answers = admin.createTopics(wanted, options).values();
    for (String topic : missing) {
      try {
        Objects.requireNonNull(answers.get(topic)).get();
      } catch (ExecutionException e) {
        Throwable cause = KafkaFaults.root(e);
        if (cause instanceof AuthorizationException) {
          throw new KafkaFaults.Explained(
              KafkaFaults.missingPermission("Create", "topic " + topic));
        } else if (cause instanceof RetriableException) {
          throw e;
        } else if (withSegments && !(cause instanceof TopicExistsException)) {
          create(List.of(topic), partitions, false);
          LOG.warn(
              "Kafka refused topic {} with segment settings, so it has none. Starts may be slower.",
              topic);
        } else if (!(cause instanceof TopicExistsException)) {
          throw new KafkaFaults.Explained(
              "Kafka refuses to create topic %s (%s). Create it as docs/kafka.md describes."
                  .formatted(topic, Printable.brief(String.valueOf(cause.getMessage()))));
        }
      }
    }
  }

  private NewTopic newTopic(String topic, int partitions, boolean withSegments) {
    Map<String, String> configs = new HashMap<>();
    if (topic.equals(topics.facts())) {
      configs.put("cleanup.policy", "delete");
      configs.put("retention.ms", "-1");
      configs.put("segment.bytes", "52428800");
    } else if (topic.equals(topics.deadLetters())) {
      configs.put("cleanup.policy", "delete");
      configs.put("retention.bytes", "1073741824");
      configs.put("segment.bytes", "134217728");
    } else {
      // Each start reads these whole, and the newest segment is never compacted.
      configs.put("cleanup.policy", "compact");
      configs.put("segment.bytes", "52428800");
      configs.put("segment.ms", "600000");
    }
    configs.keySet().removeIf(key -> !withSegments && key.startsWith("segment."));
    configs.putAll(settings.topicSettings());
    boolean byService = topic.equals(topics.facts()) || topic.equals(topics.state());
    return new NewTopic(topic, byService ? partitions : 1, settings.replicationFactor())
        .configs(configs);
  }
}
