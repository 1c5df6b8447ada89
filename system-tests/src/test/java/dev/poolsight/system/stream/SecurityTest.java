package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import dev.poolsight.demo.broker.EmbeddedBroker;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.sim.Scrape;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker with TLS, SCRAM and an authorizer that grants what deploy/kafka-acls.sh grants. */
class SecurityTest {
  private static final String PASSWORD = "scram-pass-7f3a";
  private static final String STORE_PASSWORD = "store-pass-91bc";
  private static final String SCRAM = "org.apache.kafka.common.security.scram.ScramLoginModule";

  @TempDir static Path dir;
  private static Path keyStore;
  private static EmbeddedBroker broker;
  private static Admin admin;

  @BeforeAll
  static void start() throws Exception {
    keyStore = dir.resolve("broker.p12");
    List<String> keytool = new ArrayList<>();
    keytool.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    keytool.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=broker"));
    keytool.addAll(List.of("-ext", "san=ip:127.0.0.1", "-storepass", STORE_PASSWORD));
    keytool.addAll(List.of("-keystore", keyStore.toString()));
    output(new ProcessBuilder(keytool));
    broker =
        EmbeddedBroker.start(
            dir.resolve("broker"),
            Map.of(
                "authorizer.class.name",
                "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                // The test sets things up through the plain listener.
                "super.users",
                "User:ANONYMOUS",
                "listener.name.secure.sasl.enabled.mechanisms",
                "SCRAM-SHA-512",
                "listener.name.secure.scram-sha-512.sasl.jaas.config",
                SCRAM + " required;",
                "listener.name.secure.ssl.keystore.location",
                keyStore.toString(),
                "listener.name.secure.ssl.keystore.password",
                STORE_PASSWORD));
    admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()));
    ScramCredentialInfo scram = new ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, 4096);
    admin
        .alterUserScramCredentials(
            List.of(new UserScramCredentialUpsertion("poolsight", scram, PASSWORD)))
        .all()
        .get();
  }

  @AfterAll
  static void stop() {
    admin.close();
    broker.close();
  }

  @Test
  void theDocumentedAclsAreEnoughAndNoSecretShows() throws Exception {
    Scenario scenario = Scenario.on(broker.bootstrapServers()).withTopic();
    String id = scenario.applicationId();
    admin.createAcls(documentedAcls(scenario)).all().get();
    List<Scrape> scrapes = Traffic.fleet(2, 200);
    scenario.send(scrapes);
    scenario.sendValues(List.of(new byte[] {(byte) 0xff, 0, 1, 2}));
    Properties properties = new Properties();
    properties.putAll(client("${env:KAFKA_PASSWORD}"));
    properties.putAll(Map.of("commit.interval.ms", "500", "repartition.purge.interval.ms", "500"));
    Path file = dir.resolve("client.properties");
    try (Writer out = Files.newBufferedWriter(file)) {
      properties.store(out, null);
    }
    Path config =
        Files.writeString(
            dir.resolve("config.yaml"), "kafka: {partitions: 1, dead_letter_topic: rejected}");

    try (AgentProcess agent =
        AgentProcess.run(
            dir,
            Map.of("KAFKA_PASSWORD", PASSWORD),
            "--bootstrap-servers=" + broker.secureBootstrapServers(),
            "--topics=" + scenario.topic(),
            "--application-id=" + id,
            "--kafka-properties=" + file,
            "--config=" + config,
            "--port=0")) {
      Endpoint http = agent.http();
      Figures.undisturbed(scrapes).awaitAt(http);
      http.awaitReady();
      for (String topic : List.of(id + "-advice", id + "-results", "rejected")) {
        eventually().until(() -> !scenario.read(topic).isEmpty());
      }
      TopicPartition facts = new TopicPartition(id + "-facts-repartition", 0);
      eventually()
          .alias("the repartition topic is purged")
          .until(
              () -> admin.listOffsets(Map.of(facts, OffsetSpec.earliest())).all().get().get(facts),
              earliest -> earliest.offset() > 0);
      String shown = http.metrics() + http.get("/api/v1/services").body() + http.get("/").body();
      agent.stop();
      agent.assertTidyLog();
      assertThat(agent.log()).doesNotContain("Still trying");
      assertThat(shown + agent.log()).doesNotContain(PASSWORD, STORE_PASSWORD);
    }
  }

  @Test
  void eachMissingPermissionIsNamedUntilItIsGranted() throws Exception {
    Scenario scenario = Scenario.on(broker.bootstrapServers()).withTopic();
    String id = scenario.applicationId();
    List<List<String>> withheld =
        List.of(
            List.of("Read", "topic", scenario.topic()),
            List.of("Write", "topic", id + "-advice"),
            List.of("Create", "topic", id + "-results"),
            List.of("Delete", "topic", id + "-facts-repartition"),
            List.of("Read", "group", id));
    List<AclBinding> granted = documentedAcls(scenario);
    withheld.forEach(acl -> assertThat(granted.remove(acl(acl))).isTrue());
    admin.createAcls(granted).all().get();

    try (Agent agent = agent(scenario, client(PASSWORD))) {
      Endpoint http = new Endpoint(agent.port());
      for (List<String> acl : withheld) {
        http.awaitNotReady("denies %s on %s %s.".formatted(acl.toArray()));
        admin.createAcls(List.of(acl(acl))).all().get();
      }
      http.awaitReady();
    }
  }

  @Test
  void aWrongPasswordAndAnUntrustedBrokerAreExplained() {
    Scenario scenario = Scenario.on(broker.bootstrapServers());
    try (Agent agent = agent(scenario, client("wrong-pass-55e1"))) {
      new Endpoint(agent.port()).awaitNotReady("Kafka refused the login");
      assertThat(agent.fleet().health().reason()).doesNotContain("wrong-pass");
    }
    Map<String, String> untrusting = new HashMap<>(client(PASSWORD));
    untrusting.keySet().removeIf(key -> key.startsWith("ssl.truststore"));
    try (Agent agent = agent(scenario, untrusting)) {
      new Endpoint(agent.port()).awaitNotReady("ssl.truststore.location");
    }
  }

  private static Agent agent(Scenario scenario, Map<String, String> properties) {
    return Agent.start(
        new AgentOptions(
            broker.secureBootstrapServers(),
            List.of(scenario.topic()),
            "127.0.0.1",
            0,
            scenario.applicationId(),
            Config.defaults(),
            properties));
  }

  private static Map<String, String> client(String password) {
    return Map.of(
        "security.protocol",
        "SASL_SSL",
        "sasl.mechanism",
        "SCRAM-SHA-512",
        "sasl.jaas.config",
        SCRAM + " required username=\"poolsight\" password=\"" + password + "\";",
        "ssl.truststore.location",
        keyStore.toString(),
        "ssl.truststore.password",
        STORE_PASSWORD);
  }

  /** Runs the script that users get, and reads the grants that it would make. */
  private static List<AclBinding> documentedAcls(Scenario scenario) throws Exception {
    ProcessBuilder script =
        new ProcessBuilder(
            Prerequisites.tool("sh").toString(),
            Prerequisites.projectRoot().resolve("deploy/kafka-acls.sh").toString());
    script
        .environment()
        .putAll(
            Map.of(
                "KAFKA_ACLS", "echo",
                "PRINCIPAL", "User:poolsight",
                "TOPICS", scenario.topic(),
                "APPLICATION_ID", scenario.applicationId(),
                "DEAD_LETTER_TOPIC", "rejected"));
    List<AclBinding> acls = new ArrayList<>();
    for (String line : output(script).lines().toList()) {
      assertThat(line)
          .matches("--\\w+ \\S+( --operation \\w+)+ --add --allow-principal User:poolsight");
      String[] words = line.split(" ", -1);
      for (int i = 2; words[i].equals("--operation"); i += 2) {
        acls.add(acl(List.of(words[i + 1], words[0].substring(2), words[1])));
      }
    }
    return acls;
  }

  /** From an operation, a type of resource and its name. */
  private static AclBinding acl(List<String> words) {
    return new AclBinding(
        new ResourcePattern(
            ResourceType.fromString(words.get(1)), words.get(2), PatternType.LITERAL),
        new AccessControlEntry(
            "User:poolsight", "*", AclOperation.fromString(words.get(0)), AclPermissionType.ALLOW));
  }

  private static String output(ProcessBuilder command) throws IOException, InterruptedException {
    Process process = command.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
