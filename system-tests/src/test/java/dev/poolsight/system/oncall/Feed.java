package dev.poolsight.system.oncall;

import dev.poolsight.system.TestBroker;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Plays simulated scrapes into a new topic by the wall clock, starting part of the way in. */
final class Feed implements AutoCloseable {
  final String topic = TestBroker.uniqueName("metrics");
  private final Queue<Scrape> unsent =
      new PriorityQueue<>(Comparator.comparingLong(Scrape::timeMillis));
  private final KafkaProducer<String, String> producer;
  private final long originMillis;

  Feed(List<Scrape> scrapes, int elapsedSeconds) {
    TestBroker.shared().createTopic(topic, 1);
    producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", TestBroker.shared().bootstrapServers()),
            new StringSerializer(),
            new StringSerializer());
    unsent.addAll(scrapes);
    originMillis = System.currentTimeMillis() - elapsedSeconds * 1000L;
  }

  double simulatedSeconds() {
    return (System.currentTimeMillis() - originMillis) / 1000.0;
  }

  void sendWhatIsDue() throws Exception {
    while (!unsent.isEmpty() && shifted(unsent.peek()) <= System.currentTimeMillis()) {
      Scrape scrape = unsent.remove();
      send(scrape.text().replace(" " + scrape.timeMillis() + "\n", " " + shifted(scrape) + "\n"));
    }
  }

  void send(String value) throws Exception {
    producer.send(new ProducerRecord<>(topic, value)).get();
  }

  private long shifted(Scrape scrape) {
    return scrape.timeMillis() - Simulation.START_MILLIS + originMillis;
  }

  @Override
  public void close() {
    producer.close();
  }
}
