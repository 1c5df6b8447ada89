package dev.poolsight.system;

import dev.poolsight.demo.broker.EmbeddedBroker;
import dev.poolsight.demo.broker.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

/**
 * The broker that tests share: a container where a Docker engine is present, else an embedded one.
 * {@code -Dpoolsight.broker=embedded} or {@code =container} decides it by hand.
 */
public final class TestBroker {
  private static final String IMAGE = "apache/kafka:4.4.0";
  private static final AtomicInteger NAMES = new AtomicInteger();
  private static TestBroker shared;

  private final String bootstrapServers;

  private TestBroker(String bootstrapServers) {
    this.bootstrapServers = bootstrapServers;
  }

  /** Starts it on first use. It ends with the JVM. */
  public static synchronized TestBroker shared() {
    if (shared == null) {
      shared = new TestBroker(useContainer() ? startContainer() : startEmbedded());
    }
    return shared;
  }

  /** A name for a topic or an application id that no other test in this JVM has. */
  public static String uniqueName(String prefix) {
    return prefix + NAMES.incrementAndGet();
  }

  public String bootstrapServers() {
    return bootstrapServers;
  }

  /** Creates a topic, and returns once it can be written to. */
  public void createTopic(String name, int partitions) {
    Topics.create(bootstrapServers, name, partitions);
  }

  private static boolean useContainer() {
    String choice = System.getProperty("poolsight.broker", "");
    if (!choice.isEmpty()) {
      return choice.equals("container");
    }
    // Testcontainers takes seconds, and logs errors, to find that there is no engine.
    boolean configured =
        System.getenv("DOCKER_HOST") != null
            || Files.exists(Path.of("/var/run/docker.sock"))
            || Files.exists(Path.of(System.getProperty("user.home"), ".docker/run/docker.sock"));
    return configured && DockerClientFactory.instance().isDockerAvailable();
  }

  private static String startContainer() {
    KafkaContainer container =
        new KafkaContainer(IMAGE).withEnv("KAFKA_AUTO_CREATE_TOPICS_ENABLE", "false");
    container.start();
    return container.getBootstrapServers();
  }

  private static String startEmbedded() {
    try {
      Path dir = Files.createTempDirectory("poolsight-broker");
      EmbeddedBroker broker = EmbeddedBroker.start(dir);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(broker, dir)));
      return broker.bootstrapServers();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void remove(EmbeddedBroker broker, Path dir) {
    broker.close();
    try (Stream<Path> files = Files.walk(dir)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
