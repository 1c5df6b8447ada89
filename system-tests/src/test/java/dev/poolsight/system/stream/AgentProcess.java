package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The packaged agent, started as users start it. */
final class AgentProcess implements AutoCloseable {
  private static final Pattern ADDRESS = Pattern.compile("http://127\\.0\\.0\\.1:(\\d+)/");

  private final Process process;
  private final Path log;

  private AgentProcess(Process process, Path log) {
    this.process = process;
    this.log = log;
  }

  static AgentProcess start(Path dir, Scenario scenario) throws IOException {
    return start(packagedJar(), dir, scenario, "");
  }

  /** Starts any version of the agent, with more sections in its config. */
  static AgentProcess start(Path jar, Path dir, Scenario scenario, String yaml) throws IOException {
    Path config = Files.createTempFile(dir, "config", ".yaml");
    Files.writeString(config, scenario.yaml() + yaml);
    return run(
        jar,
        dir,
        Map.of(),
        "--bootstrap-servers=" + scenario.servers(),
        "--topics=" + scenario.topic(),
        "--application-id=" + scenario.applicationId(),
        "--config=" + config,
        "--port=0");
  }

  static AgentProcess run(Path dir, Map<String, String> environment, String... arguments)
      throws IOException {
    return run(packagedJar(), dir, environment, arguments);
  }

  static Path packagedJar() {
    return Prerequisites.projectRoot().resolve("agent/target/poolsight.jar");
  }

  private static AgentProcess run(
      Path jar, Path dir, Map<String, String> environment, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.addAll(
        List.of(tool("java"), "-Xmx256m", "-XX:+UseParallelGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-jar", jar.toString(), "run"));
    command.addAll(List.of(arguments));
    Path log = Files.createTempFile(dir, "agent", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    builder.environment().putAll(environment);
    return new AgentProcess(builder.start(), log);
  }

  Endpoint http() {
    eventually().until(() -> !process.isAlive() || ADDRESS.matcher(log()).find());
    Matcher address = ADDRESS.matcher(log());
    assertThat(address.find()).as(log()).isTrue();
    return new Endpoint(Integer.parseInt(address.group(1)));
  }

  String log() {
    try {
      return Files.readString(log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** No stack trace, and none of Kafka's own lines. */
  void assertTidyLog() {
    assertThat(log()).doesNotContain("\tat ", "Exception", "clientId=", "stream-thread", "SLF4J");
  }

  int awaitExit() {
    eventually().until(() -> !process.isAlive());
    return process.exitValue();
  }

  double liveHeapBytes() throws IOException, InterruptedException {
    Process collect =
        new ProcessBuilder(tool("jcmd"), Long.toString(process.pid()), "GC.class_histogram")
            .start();
    List<String> lines = collect.inputReader().lines().toList();
    assertThat(collect.waitFor()).isZero();
    String total = lines.get(lines.size() - 1);
    return Double.parseDouble(total.substring(total.lastIndexOf(' ') + 1));
  }

  /** SIGTERM. */
  void stop() {
    process.destroy();
    awaitExit();
  }

  /** SIGKILL. */
  void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
    System.out.print(log());
  }

  private static String tool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }
}
