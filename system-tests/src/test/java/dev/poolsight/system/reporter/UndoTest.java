package dev.poolsight.system.reporter;

import static dev.poolsight.demo.service.ServiceSpec.CONNECTIONS;
import static dev.poolsight.demo.service.ServiceSpec.THREADS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.poolsight.demo.broker.BrokerProcess;
import dev.poolsight.demo.load.LoadGenerator;
import dev.poolsight.demo.service.Scratch;
import dev.poolsight.demo.service.ServiceProcess;
import dev.poolsight.demo.service.ServiceSpec;
import dev.poolsight.demo.service.Step;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A Spring Boot process on the real clock, with no agent, and a broker that dies. */
@Tag("slow")
class UndoTest {
  private static final String TOPIC = "poolsight-advice";
  private static final Pattern CONNECTOR =
      Pattern.compile("tomcat_threads_busy_threads\\{.*name=\"([^\"]+)\"");

  @Test
  void aCutOfRequestThreadsIsUndoneAfterKafkaIsGone() throws Exception {
    ServiceSpec spec =
        ServiceSpec.of("orders", 50, 10, Step.sleep(80), Step.query(CONNECTIONS, 20));
    try (Scratch scratch = Scratch.create();
        BrokerProcess broker =
            BrokerProcess.start(scratch.path().resolve("broker"), "-XX:TieredStopAtLevel=1")) {
      broker.createTopic("otlp_metrics", 1);
      broker.createTopic(TOPIC, 1);
      Map<String, String> properties =
          Map.of(
              "poolsight.bootstrap-servers", broker.bootstrapServers(),
              "poolsight.resizer.enabled", "true",
              "poolsight.resizer.dry-run", "false",
              "poolsight.resizer.pools.tomcat.min", "1",
              "poolsight.resizer.pools.tomcat.max", "100");
      try (ServiceProcess service = ServiceProcess.start(spec, properties, scratch);
          LoadGenerator load = new LoadGenerator(service.port(), 100, 1)) {
        load.setRate(40);
        load.measure(Duration.ofSeconds(15));
        MatchResult connector =
            CONNECTOR.matcher(service.scrape()).results().findFirst().orElseThrow();
        adviseTwoThreads(broker.bootstrapServers(), connector.group(1));
        await().atMost(Duration.ofSeconds(30)).until(() -> service.sizes().get(THREADS) == 2);
        broker.kill();

        await().atMost(Duration.ofMinutes(1)).until(() -> service.sizes().get(THREADS) == 50);
        assertThat(service.scrape())
            .containsPattern("poolsight_resizer_undone_changes_total\\{.*} 1\\.0");
        assertThat(Files.readString(service.log()))
            .containsPattern("Undid the change of .* from 50 to 2");
      }
    }
  }

  private static void adviseTwoThreads(String servers, String pool) throws Exception {
    long now = Instant.now().getEpochSecond();
    String advice =
        """
        {"version":1,"service":"orders","issued_at_epoch_seconds":%s,"valid_until_epoch_seconds":%s,
         "pools":[{"pool":"%s","kind":"tomcat","recommended_size":2,"safe_to_apply":true}]}"""
            .formatted(now, now + 300, pool);
    try (KafkaProducer<String, String> producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", servers), new StringSerializer(), new StringSerializer())) {
      producer.send(new ProducerRecord<>(TOPIC, "orders", advice)).get();
    }
  }
}
