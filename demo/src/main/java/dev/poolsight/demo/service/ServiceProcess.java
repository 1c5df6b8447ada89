package dev.poolsight.demo.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.type.TypeReference;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A running {@link SampleService}. It ends when closed, or when this process ends in any way. */
public final class ServiceProcess implements AutoCloseable {
  private static final TypeReference<TreeMap<String, Integer>> SIZES = new TypeReference<>() {};
  private static final int SCRAPE_TIMEOUT_MILLIS = 30_000;

  private final Process process;
  private final Writer commands;
  private final BufferedReader replies;
  private final Path log;
  private int port;

  private ServiceProcess(Process process, Path log) {
    this.process = process;
    this.log = log;
    commands = process.outputWriter(UTF_8);
    replies = process.inputReader(UTF_8);
  }

  /**
   * Starts the process without waiting for it.
   *
   * @param properties Spring Boot properties
   * @param scratch where its log and temporary files go
   */
  public static ServiceProcess start(
      ServiceSpec spec, Map<String, String> properties, Scratch scratch) throws IOException {
    Path log = Files.createTempFile(scratch.path(), "service-", ".log");
    List<String> options = List.of("-Xms256m", "-Xmx256m", scratch.tmpdirOption());
    List<String> arguments =
        properties.entrySet().stream().map(p -> "--" + p.getKey() + "=" + p.getValue()).toList();
    Process process =
        Jvm.command(SampleService.class, options, arguments).redirectError(log.toFile()).start();
    ServiceProcess service = new ServiceProcess(process, log);
    service.send(spec);
    return service;
  }

  /** Its HTTP port on the loopback address; waits until it is serving. */
  public synchronized int port() throws IOException {
    if (port == 0) {
      port = Integer.parseInt(reply());
    }
    return port;
  }

  public URI metricsUri() throws IOException {
    return URI.create("http://127.0.0.1:" + port() + "/actuator/prometheus");
  }

  /** One scrape, as Prometheus text. */
  public String scrape() throws IOException {
    URLConnection connection = metricsUri().toURL().openConnection(Proxy.NO_PROXY);
    connection.setRequestProperty("Accept", "text/plain;version=0.0.4");
    connection.setReadTimeout(SCRAPE_TIMEOUT_MILLIS);
    try (InputStream body = connection.getInputStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  /** The sizes now in force, keyed as in {@link ServiceSpec#sizes}. */
  public Map<String, Integer> sizes() throws IOException {
    return resize(Map.of());
  }

  /** Sets some sizes and returns them all. */
  public Map<String, Integer> resize(Map<String, Integer> sizes) throws IOException {
    return adjust(new Adjustment(sizes, null, Map.of()));
  }

  /** Makes queries take this many times their designed time; 1 is the recovery. */
  public void slowQueries(double factor) throws IOException {
    adjust(new Adjustment(Map.of(), factor, Map.of()));
  }

  /** Tells it where its calls to a name go; waits until both are serving. */
  public void connect(String name, ServiceProcess callee) throws IOException {
    adjust(new Adjustment(Map.of(), null, Map.of(name, callee.port())));
  }

  private synchronized Map<String, Integer> adjust(Adjustment adjustment) throws IOException {
    port();
    send(adjustment);
    return SampleService.JSON.readValue(reply(), SIZES);
  }

  public Path log() {
    return log;
  }

  public void requireAlive() throws IOException {
    if (!process.isAlive()) {
      throw new IOException(ended());
    }
  }

  private void send(Object command) throws IOException {
    try {
      commands.write(SampleService.JSON.writeValueAsString(command) + "\n");
      commands.flush();
    } catch (IOException e) {
      throw new IOException(ended(), e);
    }
  }

  private String reply() throws IOException {
    String line = replies.readLine();
    if (line == null) {
      throw new IOException(ended());
    }
    return line;
  }

  private String ended() throws IOException {
    String last = new String(Files.readAllBytes(log), UTF_8).lines().reduce("", (a, b) -> b);
    return "The sample service ended. Its last log line: " + last;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
