package dev.poolsight.system.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.poolsight.demo.Demo;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the demo as a process, with a temporary directory of its own to look into afterwards. */
class DemoTest {
  @TempDir Path files;
  @TempDir Path tmp;
  private Process demo;

  @AfterEach
  void stop() {
    demo.descendants().forEach(ProcessHandle::destroyForcibly);
    demo.destroyForcibly().onExit().join();
  }

  @Test
  void theServicesPoolsReachTheAgentAndNothingOutlivesTheDuration() throws Exception {
    start("--duration", "20s");
    String url = awaitLine("JSON: +(\\S+)").group(1);
    List<ProcessHandle> helpers = demo.descendants().toList();
    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () ->
                assertThat(get(url))
                    .contains("\"orders\"", "HikariPool-1", "tomcat")
                    .containsPattern("\"target\" *: *\"inventory\""));

    assertThat(demo.waitFor(120, TimeUnit.SECONDS)).isTrue();
    assertThat(demo.exitValue()).isZero();
    assertThat(output()).contains("offered/s", "Time is up");
    assertThat(files.resolve("err")).isEmptyFile();
    assertThat(helpers).hasSize(4).noneMatch(ProcessHandle::isAlive);
    assertThat(tmp).isEmptyDirectory();
  }

  @Test
  void nothingOutlivesAKill() throws Exception {
    start("--duration", "5m");
    awaitLine("Ctrl-C");
    List<ProcessHandle> helpers = demo.descendants().toList();
    assertThat(tmp).isNotEmptyDirectory();
    demo.destroyForcibly();
    awaitNothingLeft(helpers);
  }

  @Test
  void nothingOutlivesASignalDuringTheStart() throws Exception {
    start("--duration", "5m");
    await().atMost(Duration.ofSeconds(60)).until(() -> demo.descendants().count() >= 2);
    List<ProcessHandle> helpers = demo.descendants().toList();
    demo.toHandle().destroy();
    assertThat(demo.waitFor(60, TimeUnit.SECONDS)).isTrue();
    assertThat(files.resolve("err")).isEmptyFile();
    awaitNothingLeft(helpers);
  }

  @Test
  void aBadDurationGetsOneLineAndStatusTwo() throws Exception {
    start("--duration", "soon");
    assertThat(demo.waitFor()).isEqualTo(2);
    assertThat(Files.readAllLines(files.resolve("err")))
        .singleElement()
        .asString()
        .contains("'soon'");
  }

  @Test
  @Tag("slow")
  void thePredictionFromLightLoadIsNearWhatIsThenMeasured() throws Exception {
    start("--duration", "6m");
    Matcher predicted = awaitLine("Predicted: (\\d+)/s.* up to (\\d+)/s");
    double measured = Double.parseDouble(awaitLine("Measured: +(\\d+)/s").group(1));
    assertThat(Double.parseDouble(predicted.group(1)) / measured).isBetween(0.9, 1.1);
    assertThat(Double.parseDouble(predicted.group(2)) / measured).isLessThan(0.6);
    assertThat(awaitLine("Predicted limit: (.*)").group(1)).isEqualTo("HikariPool-1 in inventory");
    assertThat(Integer.parseInt(awaitLine("inventory has .* (\\d+) requests waiting").group(1)))
        .isGreaterThan(100);
  }

  @Test
  @Tag("slow")
  void autoTuneCarriesTheLoadInAtMostThreeChanges() throws Exception {
    start("--auto-tune", "--duration", "6m");
    assertThat(Integer.parseInt(awaitLine("Settled after (\\d+)").group(1))).isBetween(1, 3);
    assertThat(Integer.parseInt(awaitLine("offered \\((\\d+)%\\)").group(1)))
        .isGreaterThanOrEqualTo(95);
  }

  private void start(String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + tmp));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Demo.class.getName()));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command);
    // The JVM announces these on standard error.
    builder
        .environment()
        .keySet()
        .removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
    demo =
        builder
            .redirectOutput(files.resolve("out").toFile())
            .redirectError(files.resolve("err").toFile())
            .start();
  }

  private Matcher awaitLine(String regex) throws IOException {
    Pattern pattern = Pattern.compile(regex);
    await()
        .atMost(Duration.ofMinutes(7))
        .until(() -> !demo.isAlive() || pattern.matcher(output()).find());
    Matcher matcher = pattern.matcher(output());
    assertThat(matcher.find())
        .as("%s in%n%s%s", regex, output(), Files.readString(files.resolve("err")))
        .isTrue();
    return matcher;
  }

  private void awaitNothingLeft(List<ProcessHandle> helpers) {
    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () -> {
              // An orphan that has ended stays listed, without a command, until it is reaped.
              assertThat(helpers).noneMatch(helper -> helper.info().command().isPresent());
              assertThat(tmp).isEmptyDirectory();
            });
  }

  private String output() throws IOException {
    return Files.readString(files.resolve("out"));
  }

  private static String get(String url) throws IOException {
    try (InputStream body =
        URI.create(url).toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }
}
