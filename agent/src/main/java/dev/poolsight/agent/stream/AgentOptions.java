package dev.poolsight.agent.stream;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.cluster.ClientSettings;
import dev.poolsight.agent.stream.cluster.TopicNames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What an agent is started with.
 *
 * @param port 0 takes a free one
 * @param kafkaProperties override those of the config
 */
public record AgentOptions(
    String bootstrapServers,
    List<String> topics,
    String bind,
    int port,
    String applicationId,
    Config config,
    Map<String, String> kafkaProperties) {

  public AgentOptions {
    topics = topics.stream().map(String::strip).distinct().toList();
    kafkaProperties = Map.copyOf(kafkaProperties);
  }

  public AgentOptions(
      String bootstrapServers,
      List<String> topics,
      String bind,
      int port,
      String applicationId,
      Config config) {
    this(bootstrapServers, topics, bind, port, applicationId, config, Map.of());
  }

  TopicNames topicNames() {
    return TopicNames.of(applicationId, topics, config.kafka());
  }

  ClientSettings clientSettings(Map<String, String> environment) {
    Map<String, String> given = new HashMap<>(config.kafka().properties());
    given.putAll(kafkaProperties);
    return ClientSettings.of(bootstrapServers, applicationId, given, environment);
  }

  /** Leaves out the properties, which may hold secrets. */
  @Override
  public String toString() {
    return applicationId + " reading " + topics + " at " + bootstrapServers;
  }
}
