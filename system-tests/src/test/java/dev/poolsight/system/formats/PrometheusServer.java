package dev.poolsight.system.formats;

import static org.awaitility.Awaitility.await;

import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A real Prometheus on the loopback address, with its storage in {@code dir/data}. */
final class PrometheusServer implements AutoCloseable {
  final String url;
  private final Process process;

  PrometheusServer(Path dir, String config, String... flags) throws IOException {
    String address;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      address = "127.0.0.1:" + free.getLocalPort();
    }
    url = "http://" + address;
    List<String> command = new ArrayList<>();
    command.add(Prerequisites.tool("prometheus").toString());
    command.add("--config.file=" + Files.writeString(dir.resolve("prometheus.yml"), config));
    command.add("--storage.tsdb.path=" + dir.resolve("data"));
    command.add("--storage.tsdb.retention.time=100y");
    command.add("--web.listen-address=" + address);
    command.addAll(List.of(flags));
    process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(dir.resolve("prometheus.log").toFile())
            .start();
  }

  void awaitReady() {
    await().atMost(Duration.ofSeconds(60)).ignoreExceptions().until(() -> readyStatus() == 200);
  }

  private int readyStatus() throws IOException {
    HttpURLConnection connection =
        (HttpURLConnection) URI.create(url + "/-/ready").toURL().openConnection();
    try {
      return connection.getResponseCode();
    } finally {
      connection.disconnect();
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
