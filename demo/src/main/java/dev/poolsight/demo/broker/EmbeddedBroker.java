package dev.poolsight.demo.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/**
 * A single-node KRaft broker in this JVM, on loopback. It is the only class that touches Kafka's
 * server classes, which are not public API. Starting it again on the same directory brings back the
 * same data on the same ports.
 */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1:";
  private static final int BIND_ATTEMPTS = 3;

  private final KafkaRaftServer server;
  private final BrokerPorts ports;

  private EmbeddedBroker(KafkaRaftServer server, BrokerPorts ports) {
    this.server = server;
    this.ports = ports;
  }

  /** Starts a broker that keeps its data in the directory. Delete that only after closing. */
  public static EmbeddedBroker start(Path dir) {
    return start(dir, Map.of());
  }

  /**
   * Starts a broker with more settings. Any setting that begins with {@code listener.name.secure.}
   * opens a second, SASL_SSL listener at {@link #secureBootstrapServers}.
   */
  public static EmbeddedBroker start(Path dir, Map<String, String> extra) {
    try {
      if (BrokerPorts.chosen(dir)) {
        return start(dir, BrokerPorts.read(dir), extra);
      }
      for (int attempt = 1; ; attempt++) {
        try {
          return start(dir, BrokerPorts.choose(dir), extra);
        } catch (RuntimeException e) {
          // Another process can take a port between its choice and its use.
          if (attempt == BIND_ATTEMPTS || !lostPort(e)) {
            throw e;
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot use " + dir + " for the broker's data.", e);
    }
  }

  private static EmbeddedBroker start(Path dir, BrokerPorts ports, Map<String, String> extra) {
    Path data = dir.resolve("data").toAbsolutePath();
    if (!Files.exists(data.resolve("meta.properties"))) {
      format(data.toString());
    }
    Properties settings = settings(data, ports, extra);
    KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(settings), Time.SYSTEM);
    EmbeddedBroker broker = new EmbeddedBroker(server, ports);
    try {
      server.startup();
    } catch (RuntimeException e) {
      broker.close();
      throw e;
    }
    return broker;
  }

  /** The address that a broker on this directory has, or will have once it is started. */
  public static String reserve(Path dir) throws IOException {
    return HOST
        + (BrokerPorts.chosen(dir) ? BrokerPorts.read(dir) : BrokerPorts.choose(dir)).plain();
  }

  public String bootstrapServers() {
    return HOST + ports.plain();
  }

  public String secureBootstrapServers() {
    return HOST + ports.secure();
  }

  /** Creates a topic, and returns once it can be written to. */
  public void createTopic(String name, int partitions) {
    Topics.create(bootstrapServers(), name, partitions);
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  /** Runs a broker on the given directory until standard input ends; see {@link BrokerProcess}. */
  public static void main(String[] args) throws IOException {
    try (EmbeddedBroker broker = start(Path.of(args[0]))) {
      System.out.println(BrokerProcess.READY + broker.bootstrapServers());
      System.in.transferTo(OutputStream.nullOutputStream());
    }
    System.exit(0);
  }

  private static void format(String data) {
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(1)
          .setClusterId(Uuid.randomUuid().toString())
          .setDirectories(List.of(data))
          .setMetadataLogDirectory(data)
          .setControllerListenerName("CONTROLLER")
          .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
          .run();
    } catch (Exception e) {
      throw new IllegalStateException("Cannot format " + data + " for the broker.", e);
    }
  }

  private static Properties settings(Path data, BrokerPorts ports, Map<String, String> extra) {
    String advertised = "PLAINTEXT://" + HOST + ports.plain();
    if (extra.keySet().stream().anyMatch(key -> key.startsWith("listener.name.secure."))) {
      advertised += ",SECURE://" + HOST + ports.secure();
    }
    Properties settings = new Properties();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", "1");
    settings.put("controller.quorum.voters", "1@" + HOST + ports.controller());
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("listeners", advertised + ",CONTROLLER://" + HOST + ports.controller());
    settings.put("advertised.listeners", advertised);
    settings.put(
        "listener.security.protocol.map",
        "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SECURE:SASL_SSL");
    settings.put("log.dirs", data.toString());
    settings.put("auto.create.topics.enable", "false");
    // The defaults assume three brokers; with them no consumer group finds a coordinator.
    settings.put("offsets.topic.replication.factor", "1");
    settings.put("offsets.topic.num.partitions", "1");
    settings.put("transaction.state.log.replication.factor", "1");
    settings.put("transaction.state.log.min.isr", "1");
    settings.put("transaction.state.log.num.partitions", "1");
    settings.put("share.coordinator.state.topic.replication.factor", "1");
    settings.put("share.coordinator.state.topic.min.isr", "1");
    settings.put("group.initial.rebalance.delay.ms", "0");
    settings.put("log.cleaner.dedupe.buffer.size", "8388608");
    settings.put("log.index.size.max.bytes", "1048576");
    settings.put("server.max.startup.time.ms", "120000");
    // There is no other broker to hand partitions to.
    settings.put("controlled.shutdown.enable", "false");
    settings.putAll(extra);
    return settings;
  }

  private static boolean lostPort(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof BindException) {
        return true;
      }
    }
    return false;
  }
}
