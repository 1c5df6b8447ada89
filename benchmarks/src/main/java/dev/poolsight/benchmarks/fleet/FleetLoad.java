package dev.poolsight.benchmarks.fleet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.InterruptException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What it costs one agent to keep up with a fleet that exports in real time. */
@Command(
    name = "fleet",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "CPU, heap, lag and Kafka traffic of one agent under a fleet's steady load.")
public final class FleetLoad implements Callable<Integer> {
  private static final String ID = "poolsight";
  private static final long CAUGHT_UP_MILLIS = 15_000;

  @Option(
      names = "--size",
      split = ",",
      paramLabel = "REPLICAS/SERVICES",
      description = "The fleets to measure.",
      defaultValue = "1000/200,10000/2000,1000/1,10000/1")
  private List<String> sizes = new ArrayList<>();

  @Option(names = "--seconds", description = "How long each is measured for.")
  private int seconds = 30;

  @Option(names = "--history-seconds", description = "Sent first, at once, to fill the windows.")
  private int historySeconds = 300;

  @Option(
      names = "--swing",
      description = "Vary the load twentyfold every 810 s, to fill each service's long history.")
  private boolean swing;

  @Option(names = "--java-option", description = "For the agent, such as a flight recording.")
  private List<String> javaOptions = new ArrayList<>();

  @Option(names = "--heap-classes", description = "List this many of the heap's largest classes.")
  private int heapClasses;

  public static void main(String[] args) {
    System.exit(new CommandLine(new FleetLoad()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    for (String size : sizes) {
      String[] counts = size.split("/", 2);
      try (Rig rig = new Rig();
          MeasuredAgent agent = new MeasuredAgent(rig, javaOptions)) {
        agent.start(ID);
        long startMillis = System.currentTimeMillis() - historySeconds * 1000L;
        run(
            rig,
            agent,
            new SyntheticFleet(
                Integer.parseInt(counts[0]), Integer.parseInt(counts[1]), startMillis, swing));
      }
    }
    return 0;
  }

  private void run(Rig rig, MeasuredAgent agent, SyntheticFleet fleet)
      throws IOException, InterruptedException {
    AtomicLong sentBytes = new AtomicLong();
    Thread sender = new Thread(() -> send(rig, fleet, sentBytes));
    sender.start();
    try (ResultsWatcher results = new ResultsWatcher(rig, ID, fleet)) {
      long giveUpMillis = System.currentTimeMillis() + historySeconds * 1000L;
      while (System.currentTimeMillis() - results.completeUntilMillis() > CAUGHT_UP_MILLIS) {
        if (System.currentTimeMillis() > giveUpMillis) {
          throw new IOException("The agent does not catch up.");
        }
        agent.requireAlive();
        results.poll();
      }
      // The compiler is still at work for a while.
      watch(agent, results, new ArrayList<>(), new ArrayList<>(), 2);
      measure(agent, fleet, results, sentBytes);
    } finally {
      sender.interrupt();
      sender.join();
    }
  }

  private void measure(
      MeasuredAgent agent, SyntheticFleet fleet, ResultsWatcher results, AtomicLong sentBytes)
      throws IOException {
    List<Long> waitsMillis = new ArrayList<>();
    List<Long> scrapeMillis = new ArrayList<>();
    String before = agent.metrics();
    long start = System.currentTimeMillis();
    double cpu = -agent.cpuSeconds();
    double written = -agent.bytesWritten();
    long read = -sentBytes.get();
    written -= watch(agent, results, waitsMillis, scrapeMillis, Math.max(1, seconds / 15));
    cpu += agent.cpuSeconds();
    written += agent.bytesWritten();
    read += sentBytes.get();
    long end = System.currentTimeMillis();
    // A service whose results have stopped must count too.
    waitsMillis.add(end - results.completeUntilMillis());
    Collections.sort(waitsMillis);
    String metrics = agent.metrics();
    List<String> heap = agent.heapHistogram();

    System.out.printf(
        """
        %,d replicas in %,d services (%,.0f and %,d with a prediction), %.1f MB/s
          CPU                %.3f cores
          live heap          %.0f MB, of which stored state %.0f MB
          results behind     %.1f s median, %.1f s at most
          /metrics           %d ms at most, %.1f MB
          written to Kafka   %.3f bytes for each byte read
          one assessment     %.2f ms
          dropped            %.0f
        """,
        fleet.replicas(),
        fleet.services(),
        MeasuredAgent.sum(metrics, "poolsight_agent_replicas"),
        MeasuredAgent.predictions(metrics),
        read / 1e3 / (end - start),
        cpu * 1000 / (end - start),
        MeasuredAgent.sum(heap.get(heap.size() - 1), "Total") / 1e6,
        MeasuredAgent.sum(metrics, "poolsight_agent_state_bytes") / 1e6,
        waitsMillis.get(waitsMillis.size() / 2) / 1e3,
        Collections.max(waitsMillis) / 1e3,
        Collections.max(scrapeMillis),
        metrics.length() / 1e6,
        written / read,
        1000
            * increase(before, metrics, "poolsight_agent_assessment_seconds_sum")
            / increase(before, metrics, "poolsight_agent_assessment_seconds_count"),
        increase(before, metrics, "poolsight_agent_dropped_total"));
    heap.stream().skip(3).limit(heapClasses).forEach(System.out::println);
  }

  /** Follows the results, and scrapes once in each interval. Returns the bytes scraped. */
  private static long watch(
      MeasuredAgent agent,
      ResultsWatcher results,
      List<Long> waitsMillis,
      List<Long> scrapeMillis,
      int intervals)
      throws IOException {
    long scraped = 0;
    for (int i = 0; i < intervals; i++) {
      long start = System.currentTimeMillis();
      // On another thread, so that results are still seen as they come.
      FutureTask<Integer> scrape =
          new FutureTask<>(
              () -> {
                int length = agent.metrics().length();
                scrapeMillis.add(System.currentTimeMillis() - start);
                return length;
              });
      new Thread(scrape).start();
      while (System.currentTimeMillis() - start < SyntheticFleet.INTERVAL_MILLIS) {
        waitsMillis.addAll(results.poll());
      }
      try {
        scraped += scrape.get();
      } catch (ExecutionException | InterruptedException e) {
        throw new IOException("The scrape failed.", e);
      }
    }
    return scraped;
  }

  private static double increase(String before, String after, String series) {
    return MeasuredAgent.sum(after, series) - MeasuredAgent.sum(before, series);
  }

  private static void send(Rig rig, SyntheticFleet fleet, AtomicLong sentBytes) {
    try (KafkaProducer<byte[], byte[]> producer = rig.producer()) {
      for (long export = 0; !Thread.interrupted(); export++) {
        long earlyMillis = fleet.dueMillis(export) - System.currentTimeMillis();
        if (earlyMillis > 0) {
          Thread.sleep(earlyMillis + 10);
        }
        byte[] value = fleet.bytes(export);
        sentBytes.addAndGet(value.length);
        var unused = producer.send(new ProducerRecord<>(Rig.TOPIC, value));
      }
    } catch (InterruptedException | InterruptException e) {
      Thread.currentThread().interrupt();
    }
  }
}
