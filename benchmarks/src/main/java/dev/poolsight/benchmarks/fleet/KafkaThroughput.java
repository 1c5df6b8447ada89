package dev.poolsight.benchmarks.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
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

  @Option(names = "--rounds", description = "How often both are measured.")
  private int rounds = 1;

  @Option(names = "--java-option", description = "For the agent, such as a flight recording.")
  private List<String> javaOptions = new ArrayList<>();

  private record Timing(double seconds, double secondsWithStart, double cpuSeconds) {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new KafkaThroughput()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    long records = (long) replicas * exports;
    long startMillis = System.currentTimeMillis() - exports * SyntheticFleet.INTERVAL_MILLIS;
    SyntheticFleet fleet = new SyntheticFleet(replicas, replicas / 5, startMillis);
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
      for (int round = 0; round < rounds; round++) {
        Timing bare = bare(rig, records);
        print("bare consumer", bare, records);
        Timing agent = agent(rig, "round" + round, fleet, records);
        print("agent", agent, records);
        System.out.printf("The agent is %.2f times as fast.%n", bare.seconds() / agent.seconds());
      }
    }
    return 0;
  }

  private static Timing bare(Rig rig, long records) throws IOException {
    long start = System.nanoTime();
    List<String> arguments = List.of(rig.servers(), Long.toString(records));
    Process process = rig.java(List.of(), BareConsumer.class.getName(), arguments);
    try (BufferedReader output = process.inputReader(UTF_8)) {
      double seconds = Double.parseDouble(output.readLine());
      return new Timing(seconds, secondsSince(start), Double.parseDouble(output.readLine()));
    }
  }

  private Timing agent(Rig rig, String id, SyntheticFleet fleet, long records)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    try (MeasuredAgent agent = new MeasuredAgent(rig, id, javaOptions)) {
      long firstRecord = System.nanoTime();
      while (MeasuredAgent.sum(agent.metrics(), "poolsight_agent_records_total") == 0) {
        firstRecord = System.nanoTime();
        Thread.sleep(100);
      }
      try (ResultsWatcher results = new ResultsWatcher(rig, id, fleet)) {
        while (results.completeUntilMillis() <= fleet.dueMillis(records - 1)) {
          agent.requireAlive();
          results.poll();
        }
      }
      // A service's last export can overtake earlier ones on other partitions.
      String metrics = agent.metrics();
      while (MeasuredAgent.sum(metrics, "poolsight_agent_records_total") < records
          || MeasuredAgent.sum(metrics, "poolsight_agent_lag_seconds") > 0.25) {
        Thread.sleep(100);
        metrics = agent.metrics();
      }
      Timing timing =
          new Timing(secondsSince(firstRecord), secondsSince(start), agent.cpuSeconds());
      if (MeasuredAgent.predictions(metrics) != fleet.services()) {
        throw new IOException("Only " + MeasuredAgent.predictions(metrics) + " have a prediction.");
      }
      metrics
          .lines()
          .filter(line -> line.startsWith("poolsight_agent_dropped_total"))
          .forEach(System.out::println);
      return timing;
    }
  }

  private static void print(String who, Timing timing, long records) {
    System.out.printf(
        "%-14s %,7.0f records/s  %5.1f s from the first record  %5.1f s with start-up  %5.1f s CPU%n",
        who,
        records / timing.seconds(),
        timing.seconds(),
        timing.secondsWithStart(),
        timing.cpuSeconds());
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }
}
