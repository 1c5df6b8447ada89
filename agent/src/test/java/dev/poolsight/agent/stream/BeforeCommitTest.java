package dev.poolsight.agent.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.cluster.TopicNames;
import dev.poolsight.testkit.sim.Scrape;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BeforeCommitTest {
  /** The driver runs a real task, and commits after each record. Nothing is assessed. */
  @Test
  void whatIsCommittedIsInTheChangelog(@TempDir Path dir) {
    TopicNames topics = new TopicNames("app", List.of("in"), "app-advice", null);
    AgentContext agent = AgentContext.of(Config.defaults(), topics, InstantSource.system());
    Properties settings = new Properties();
    settings.put("application.id", "app");
    settings.put("state.dir", dir.toString());
    List<Scrape> scrapes = ShardRig.scrapes("orders", 1, 200);
    long endMillis = scrapes.get(scrapes.size() - 1).timeMillis();
    List<KeyValue<byte[], byte[]>> changelog;

    try (TopologyTestDriver driver =
        new TopologyTestDriver(AgentTopology.build(agent, topics.inputs(), 1, null), settings)) {
      var input =
          driver.createInputTopic("in", new ByteArraySerializer(), new ByteArraySerializer());
      scrapes.forEach(scrape -> input.pipeInput(null, scrape.bytes(), scrape.timeMillis()));
      changelog =
          driver
              .createOutputTopic(
                  topics.state(), new ByteArrayDeserializer(), new ByteArrayDeserializer())
              .readKeyValuesToList();
    }

    ShardRig restarted = new ShardRig("", changelog, endMillis);
    restarted.settle();
    assertThat(restarted.report("orders").observedAtEpochSeconds()).isEqualTo(endMillis / 1000);
    assertThat(restarted.report("orders").saturationThroughputPerSecond()).isNotNull();
  }
}
