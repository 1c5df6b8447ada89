package dev.poolsight.demo.broker;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The loopback ports of a broker, kept in its directory so that a restart uses them again. */
record BrokerPorts(int plain, int controller, int secure) {
  private static final String FILE = "ports";

  static boolean chosen(Path dir) {
    return Files.exists(dir.resolve(FILE));
  }

  static BrokerPorts read(Path dir) throws IOException {
    List<Integer> ports =
        Files.readAllLines(dir.resolve(FILE)).stream().map(Integer::valueOf).toList();
    return new BrokerPorts(ports.get(0), ports.get(1), ports.get(2));
  }

  static BrokerPorts choose(Path dir) throws IOException {
    try (ServerSocket plain = free();
        ServerSocket controller = free();
        ServerSocket secure = free()) {
      Files.createDirectories(dir);
      Files.write(
          dir.resolve(FILE),
          List.of(plain, controller, secure).stream()
              .map(socket -> Integer.toString(socket.getLocalPort()))
              .toList());
    }
    return read(dir);
  }

  private static ServerSocket free() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }
}
