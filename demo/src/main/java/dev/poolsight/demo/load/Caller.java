package dev.poolsight.demo.load;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;

/**
 * One kept-alive connection to the sample service. A general HTTP client would cost about as much
 * processor time as the service it measures.
 */
final class Caller implements AutoCloseable {
  private static final byte[] REQUEST =
      "GET /work HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(US_ASCII);
  private static final int TIMEOUT_MILLIS = 60_000;

  private final Socket socket;
  private final BufferedReader responses;

  Caller(int port) throws IOException {
    socket = new Socket(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port);
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(TIMEOUT_MILLIS);
    responses = new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
  }

  /** Makes one request. After a failure the connection is of no further use. */
  void call() throws IOException {
    socket.getOutputStream().write(REQUEST);
    String line = responses.readLine();
    if (line == null || !line.startsWith("HTTP/1.1 204")) {
      throw new IOException("Expected 204, but got " + line);
    }
    // A 204 has no body, so the headers' end is the response's.
    while (line != null && !line.isEmpty()) {
      line = responses.readLine();
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException ignored) {
      // The connection is being given up either way.
    }
  }
}
