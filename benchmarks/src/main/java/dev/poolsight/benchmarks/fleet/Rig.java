package dev.poolsight.benchmarks.fleet;

import dev.poolsight.demo.broker.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A broker with one input topic in this JVM, and the child JVMs that are measured against it. */
final class Rig implements AutoCloseable {
  static final String TOPIC = "otlp_metrics";
  static final int PARTITIONS = 6;

  private final Path dir = Files.createTempDirectory("poolsight-fleet");
  private final EmbeddedBroker broker = EmbeddedBroker.start(dir);
  private final List<Process> children = new ArrayList<>();
  private boolean closed;

  Rig() throws IOException {
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    broker.createTopic(TOPIC, PARTITIONS);
  }

  String servers() {
    return broker.bootstrapServers();
  }

  /** It does not compress, as the OpenTelemetry Collector by default does not. */
  KafkaProducer<byte[], byte[]> producer() {
    return new KafkaProducer<>(
        Map.of("bootstrap.servers", servers(), "batch.size", 524_288, "linger.ms", 50),
        new ByteArraySerializer(),
        new ByteArraySerializer());
  }

  /**
   * Starts a class of this class path with a 512 MB heap and the collector that {@code run} gets.
   */
  synchronized Process java(List<String> options, String mainClass, List<String> arguments)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx512m", "-XX:+UseParallelGC"));
    command.addAll(options);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
    command.addAll(arguments);
    Process child =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    children.add(child);
    return child;
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    children.forEach(child -> child.destroyForcibly().onExit().join());
    broker.close();
    try (Stream<Path> files = Files.walk(dir)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      System.err.println("Could not remove " + dir + ": " + e);
    }
  }
}
