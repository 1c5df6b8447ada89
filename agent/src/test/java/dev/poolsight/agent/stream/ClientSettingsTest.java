package dev.poolsight.agent.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.stream.cluster.ClientSettings;
import dev.poolsight.agent.stream.cluster.SecretRedactor;
import dev.poolsight.agent.stream.internals.KafkaConventions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientSettingsTest {
  private static final Map<String, String> ENVIRONMENT = Map.of("SECRET", "hunter$2");

  /** Checking the settings makes a client, which may connect. */
  private ServerSocket notABroker;

  @BeforeEach
  void listen() throws IOException {
    notABroker = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }

  @AfterEach
  void close() throws IOException {
    notABroker.close();
  }

  @Test
  void theFileOverridesTheConfigWhichOverridesOurDefaults() {
    AgentOptions options =
        options(
            "kafka: {properties: {compression.type: zstd, linger.ms: 7, client.rack: '${env:SECRET}'}}",
            Map.of("linger.ms", "9", "group.id", "theirs", "consumer.fetch.min.bytes", "5"));
    ClientSettings settings = options.clientSettings(ENVIRONMENT);

    assertThat(settings.streams().getProducerConfigs("p"))
        .containsEntry("compression.type", "zstd")
        .containsEntry("linger.ms", "9");
    assertThat(settings.reader())
        .containsEntry("client.rack", "hunter$2")
        .containsEntry("fetch.min.bytes", "5")
        .doesNotContainKey("group.id");
    assertThat(options.toString() + options.config()).doesNotContain("zstd");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          session.timeout.ms      | soon           | session.timeout.ms
          producer.acks           | most           | acks
          security.protocol       | TLS            | SASL_SSL
          session.timeout.ms      | ${env:SECRET}  | [hidden]
          ssl.truststore.password | ${env:UNSET}   | UNSET, which is not set
          ssl.truststore.location | /no/such/store | Cannot read /no/such/store
          sasl.mechanism          | PLAIN          | sasl.jaas.config
          """)
  void aBadPropertyIsRefusedInOneLine(String key, String value, String said) {
    String protocol =
        key.startsWith("sasl") ? "SASL_SSL" : key.startsWith("ssl") ? "SSL" : "PLAINTEXT";
    AgentOptions options =
        options("kafka: {properties: {security.protocol: " + protocol + "}}", Map.of(key, value));

    assertThatThrownBy(() -> options.clientSettings(ENVIRONMENT))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(said)
        .hasMessageNotContainingAny("\n", "hunter");
  }

  @Test
  void aTrustStoreThatIsNoneIsExplained(@TempDir Path dir) throws IOException {
    String store = Files.writeString(dir.resolve("store"), "not a key store").toString();
    AgentOptions options =
        options("", Map.of("security.protocol", "SSL", "ssl.truststore.location", store));

    assertThatThrownBy(() -> options.clientSettings(ENVIRONMENT))
        .hasMessageContaining("Check the file, its type and its password");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "localhost", "localhost:", "user:hunter@localhost:1", "127.0.0.1:99999"})
  void aMalformedAddressIsRefused(String servers) {
    AgentOptions options =
        new AgentOptions(servers, List.of("in"), "127.0.0.1", 0, "app", ConfigLoader.parse(""));

    assertThatThrownBy(() -> options.clientSettings(ENVIRONMENT))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("bootstrap")
        .hasMessageNotContaining("hunter");
  }

  @Test
  void aNameThatDoesNotResolveYetIsRecognised() {
    // A malformed IPv6 literal fails as an unknown host does, without asking any name server.
    Map<String, Object> settings = Map.of("bootstrap.servers", "[:::]:9092");

    assertThatThrownBy(() -> Admin.create(settings).close())
        .rootCause()
        .matches(KafkaConventions::isUnresolvableAddress);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"dead_letter_topic: in", "advice_topic: app-results", "advice_topic: a b"})
  void aTopicMustHaveOneUseAndALegalName(String setting) {
    AgentOptions options = options("kafka: {" + setting + "}", Map.of());

    assertThatThrownBy(() -> options.topicNames())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(setting.substring(setting.indexOf(' ') + 1));
  }

  @Test
  void secretsAreTakenOutOfMessagesAndControlCharactersOutOfLogs() {
    SecretRedactor secrets =
        new SecretRedactor(
            Map.of(
                "sasl.jaas.config", "Module required username=\"me\" password=\"two words\";",
                "ssl.key.password", "abc123"),
            List.of());

    assertThat(secrets.hideIn("me: two words, abc123")).isEqualTo("me: [hidden], [hidden]");
    assertThat(Printable.brief("a\nb")).hasLineCount(1).startsWith("a\\").endsWith("000ab");
  }

  private AgentOptions options(String yaml, Map<String, String> file) {
    String servers = "127.0.0.1:" + notABroker.getLocalPort();
    return new AgentOptions(
        servers, List.of("in"), "127.0.0.1", 0, "app", ConfigLoader.parse(yaml), file);
  }
}
