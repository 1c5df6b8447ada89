package dev.poolsight.benchmarks.analyze;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/** An empty VictoriaMetrics on the loopback address: the baseline. */
final class VictoriaMetrics implements AutoCloseable {
  private static final int START_ATTEMPTS = 300;

  private final InetSocketAddress address;
  private final Process process;

  VictoriaMetrics(Path storage) throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      address = new InetSocketAddress(free.getInetAddress(), free.getLocalPort());
    }
    process =
        new ProcessBuilder(
                "victoria-metrics",
                "-httpListenAddr=127.0.0.1:" + address.getPort(),
                "-storageDataPath=" + storage)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
  }

  /** Times the import alone, once the server is up, and checks that it took every sample. */
  double importSeconds(FleetFile file) throws IOException, InterruptedException {
    awaitReady();
    long startNanos = System.nanoTime();
    String answer;
    try (SocketChannel socket = SocketChannel.open(address);
        FileChannel content = FileChannel.open(file.path())) {
      send(socket, "POST /api/v1/import/prometheus HTTP/1.0\r\nContent-Length: " + file.bytes());
      // The kernel copies the file, so the sender takes next to no CPU from the server.
      for (long sent = 0; sent < file.bytes(); ) {
        sent += content.transferTo(sent, file.bytes() - sent, socket);
      }
      answer = receive(socket);
    }
    double seconds = (double) (System.nanoTime() - startNanos) / 1e9;
    String inserted = "vm_rows_inserted_total{type=\"prometheus\"} " + file.samples() + "\n";
    if (!answer.startsWith("HTTP/1.0 204") || !get("/metrics").contains(inserted)) {
      throw new IOException("VictoriaMetrics did not take every sample: " + answer.strip());
    }
    return seconds;
  }

  private void awaitReady() throws IOException, InterruptedException {
    for (int attempt = 1; ; attempt++) {
      try {
        get("/health");
        return;
      } catch (ConnectException e) {
        if (attempt == START_ATTEMPTS || !process.isAlive()) {
          throw new IOException("VictoriaMetrics did not start.", e);
        }
        Thread.sleep(100);
      }
    }
  }

  private String get(String path) throws IOException {
    try (SocketChannel socket = SocketChannel.open(address)) {
      send(socket, "GET " + path + " HTTP/1.0");
      return receive(socket);
    }
  }

  private static void send(SocketChannel socket, String head) throws IOException {
    socket.write(ByteBuffer.wrap((head + "\r\n\r\n").getBytes(UTF_8)));
  }

  private static String receive(SocketChannel socket) throws IOException {
    return new String(Channels.newInputStream(socket).readAllBytes(), UTF_8);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
