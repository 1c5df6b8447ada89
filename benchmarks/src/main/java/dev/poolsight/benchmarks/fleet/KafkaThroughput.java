package dev.poolsight.benchmarks.fleet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** How fast a backlog of OTLP becomes published results, beside a consumer that only parses it. */
@Command(
    name = "kafka",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "OTLP through a broker to published results, beside a bare consumer.")
public final class KafkaThroughput implements Callable<Integer> {
  @Option(names = "--replicas", description = "Five to a service.")
  private int replicas = 1_000;

  @Option(names = "--exports", description = "For each replica. Each takes 15 kB of disk.")
  private int exports = 300;

  @Option(names = "--rounds", description = "The two take turns, each in one JVM that warms up.")
  private int rounds = 6;

  @Option(names = "--java-option", description = "For both JVMs.")
  private List<String> javaOptions = new ArrayList<>();

  public static void main(String[] args) {
    System.exit(new CommandLine(new KafkaThroughput()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    long records = (long) replicas * exports;
    long startMillis = System.currentTimeMillis() - exports * SyntheticFleet.INTERVAL_MILLIS;
    SyntheticFleet fleet = new SyntheticFleet(replicas, replicas / 5, startMillis, false);
    try (Rig rig = new Rig()) {
      long bytes = 0;
      try (KafkaProducer<byte[], byte[]> producer = rig.producer()) {
        for (long export = 0; export < records; export++) {
          byte[] value = fleet.bytes(export);
          bytes += value.length;
          var unused = producer.send(new ProducerRecord<>(Rig.TOPIC, value));
        }
      }
      System.out.printf(
          "%,d records, %,d MB, %,d replicas%n", records, bytes / 1_000_000, replicas);
      BareConsumer bare = BareConsumer.start(rig, javaOptions);
      try (MeasuredAgent agent = new MeasuredAgent(rig, javaOptions)) {
        double bareWarmSeconds = 0;
        double warmSeconds = 0;
        for (int round = 0; round < rounds; round++) {
          double bareSeconds = bare.seconds(records);
          double seconds = drain(rig, agent, "round" + round, fleet, records);
          agent.stop();
          System.out.printf(
              "round %d: bare consumer %,6.0f records/s, agent %,6.0f records/s, %.2f times as fast%n",
              round + 1, records / bareSeconds, records / seconds, bareSeconds / seconds);
          if (round >= rounds / 2) {
            bareWarmSeconds += bareSeconds;
            warmSeconds += seconds;
          }
        }
        System.out.printf(
            "over the later half of the rounds: %.2f times as fast%n",
            bareWarmSeconds / warmSeconds);
      }
    }
    return 0;
  }

  /** Seconds from the first record until every service's last result is on the results topic. */
  private static double drain(
      Rig rig, MeasuredAgent agent, String id, SyntheticFleet fleet, long records)
      throws IOException, InterruptedException {
    agent.start(id);
    long start = System.nanoTime();
    while (MeasuredAgent.sum(agent.metrics(), "poolsight_agent_records_total") == 0) {
      start = System.nanoTime();
      Thread.sleep(20);
    }
    String metrics;
    double seconds;
    try (ResultsWatcher results = new ResultsWatcher(rig, id, fleet)) {
      while (results.completeUntilMillis() <= fleet.dueMillis(records - 1)) {
        agent.requireAlive();
        if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(60 + records / 1_000)) {
          throw new IOException("The results never came to reflect the last records.");
        }
        results.poll();
      }
      // Any result that still follows counts too, so the agent must first say that it is done.
      do {
        metrics = agent.metrics();
        results.pollFor(500);
      } while (MeasuredAgent.sum(metrics, "poolsight_agent_records_total") < records
          || MeasuredAgent.sum(metrics, "poolsight_agent_lag_seconds") > 0.25);
      seconds = (results.lastSeenNanos() - start) / 1e9;
    }
    if (MeasuredAgent.predictions(metrics) != fleet.services()) {
      throw new IOException("Only " + MeasuredAgent.predictions(metrics) + " have a prediction.");
    }
    metrics
        .lines()
        .filter(line -> line.startsWith("poolsight_agent_dropped_total"))
        .forEach(System.out::println);
    return seconds;
  }
}
