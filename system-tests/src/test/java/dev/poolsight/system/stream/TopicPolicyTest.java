package dev.poolsight.system.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.cluster.ClientSettings;
import dev.poolsight.agent.stream.cluster.Cluster;
import dev.poolsight.agent.stream.cluster.TopicNames;
import dev.poolsight.demo.broker.EmbeddedBroker;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

public class TopicPolicyTest {
  private static final Map<String, Map<String, String>> ACCEPTED = new ConcurrentHashMap<>();

  /** Refuses what managed services do. */
  public static final class NoSegmentSettings implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata request) {
      if (request.configs().keySet().stream().anyMatch(key -> key.startsWith("segment."))) {
        throw new PolicyViolationException("Segments cannot be configured.");
      }
      ACCEPTED.put(request.topic(), request.configs());
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @Test
  void topicsAreCreatedWithoutTheSettingsThatABrokerRefuses(@TempDir Path dir) {
    Map<String, String> policy =
        Map.of("create.topic.policy.class.name", NoSegmentSettings.class.getName());
    TopicNames topics = TopicNames.of("agent", List.of("metrics"), Config.defaults().kafka());
    try (EmbeddedBroker broker = EmbeddedBroker.start(dir, policy);
        Cluster cluster =
            new Cluster(
                ClientSettings.of(broker.bootstrapServers(), "agent", Map.of(), Map.of()),
                topics,
                1)) {
      broker.createTopic("metrics", 1);
      await().atMost(Duration.ofSeconds(30)).until(() -> cluster.inspect().layout() != null);
    }
    assertThat(ACCEPTED.get(topics.state())).isEqualTo(Map.of("cleanup.policy", "compact"));
  }
}
