package dev.poolsight.system.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.demo.broker.EmbeddedBroker;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What waiting cannot mend ends the command with status 2 and one line. */
class RunCommandTest {
  @TempDir Path dir;

  @Test
  void aBusyPort() throws Exception {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(refusal("--port=" + taken.getLocalPort()))
          .contains(Integer.toString(taken.getLocalPort()), "--port");
    }
  }

  @Test
  void aBrokenLoginSettingIsNotQuoted() throws Exception {
    Path file =
        Files.writeString(
            dir.resolve("client.properties"),
            """
            security.protocol=SASL_PLAINTEXT
            sasl.mechanism=PLAIN
            sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required \\
              username=agent password=correct horse;
            """);
    assertThat(refusal("--port=0", "--kafka-properties=" + file))
        .contains("sasl.jaas.config")
        .doesNotContain("horse");
  }

  private String refusal(String... more) throws Exception {
    String[] arguments = Arrays.copyOf(more, more.length + 2);
    arguments[more.length] = "--bootstrap-servers=" + EmbeddedBroker.reserve(dir.resolve("none"));
    arguments[more.length + 1] = "--topics=metrics";
    try (AgentProcess agent = AgentProcess.run(dir, Map.of(), arguments)) {
      assertThat(agent.awaitExit()).isEqualTo(2);
      assertThat(agent.log()).hasLineCount(1);
      return agent.log();
    }
  }
}
