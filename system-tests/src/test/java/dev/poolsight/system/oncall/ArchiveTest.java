package dev.poolsight.system.oncall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.poolsight.agent.report.Json;
import dev.poolsight.system.TestBroker;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.sim.Scrape;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The release archive, unpacked away from the checkout, in a folder with a space in its name. */
class ArchiveTest {
  private static final String CAPACITY = "/services/0/saturation_throughput_per_second/estimate";
  private static final double TRUE_CAPACITY = 2 * 5 / 0.04;

  @TempDir static Path dir;
  private static String version;
  private static Path home;
  private static Path launcher;

  @BeforeAll
  static void unpack() throws Exception {
    version = Shipped.text("pom.xml").replaceFirst("(?s).*?<version>(.*?)<.*", "$1");
    Path archive = Shipped.path("dist/target/poolsight-" + version + ".tar.gz");
    assertThat(archive).as("built by mvn package").exists();
    Path folder = Files.createDirectory(dir.resolve("my tools"));
    Ran.successfully(Ran.command(Prerequisites.tool("tar"), "-xzf", archive, "-C", folder));
    home = folder.resolve("poolsight-" + version);
    launcher =
        Files.createSymbolicLink(
            dir.resolve("poolsight"), dir.relativize(home.resolve("bin/poolsight")));
  }

  @Test
  void itAnalysesAFileAndSavesThePage() throws Exception {
    List<String> scrapes = Scenes.calm("orders", 200).stream().map(Scrape::text).toList();
    Files.writeString(dir.resolve("my scrapes.prom"), String.join("", scrapes));

    String json = Ran.successfully(poolsight("analyze", "my scrapes.prom", "--json"));
    ProcessBuilder ownCollector = poolsight("analyze", "my scrapes.prom", "--html", "report.html");
    ownCollector.environment().put("JAVA_OPTS", "-XX:+UseSerialGC");
    Ran.successfully(ownCollector);

    assertThat(Json.MAPPER.readTree(json).at(CAPACITY).asDouble())
        .isCloseTo(TRUE_CAPACITY, withinPercentage(10));
    assertThat(dir.resolve("report.html")).content().contains("\"service\":\"orders\"", "uPlot");
  }

  @Test
  void itPutsPlugInsOnTheClassPath() throws Exception {
    Path plugins = Files.createDirectory(dir.resolve("my plug-ins"));
    new JarOutputStream(Files.newOutputStream(plugins.resolve("login.jar")), new Manifest())
        .close();
    ProcessBuilder command = poolsight("--version").redirectErrorStream(true);
    command.environment().put("POOLSIGHT_PLUGINS", plugins.toString());
    command.environment().put("JAVA_OPTS", "-XshowSettings:properties");
    assertThat(Ran.successfully(command)).contains("login.jar", version);
  }

  @Test
  void itRunsTheAgentOnLoopbackAndStopsWhenTold() throws Exception {
    Path log = dir.resolve("agent.log");
    try (Feed feed = new Feed(Scenes.calm("orders", 200), 200)) {
      feed.sendWhatIsDue();
      Process agent =
          poolsight(
                  "run",
                  "--bootstrap-servers=" + TestBroker.shared().bootstrapServers(),
                  "--topics=" + feed.topic,
                  "--application-id=" + TestBroker.uniqueName("archive"),
                  "--port=0")
              .redirectOutput(log.toFile())
              .start();
      try {
        await()
            .atMost(Duration.ofMinutes(2))
            .untilAsserted(
                () -> {
                  List<String> urls = matches("http://127\\.0\\.0\\.1:\\d+", Files.readString(log));
                  assertThat(urls).as(Files.readString(log)).isNotEmpty();
                  JsonNode services =
                      Json.MAPPER.readTree(Http.get(urls.get(0) + "/api/v1/services").body());
                  assertThat(services.at(CAPACITY).asDouble())
                      .isCloseTo(TRUE_CAPACITY, withinPercentage(10));
                  assertThat(Http.get(urls.get(0) + "/runbooks/PoolsightSaturated.md").body())
                      .contains("## Mitigation");
                });
        agent.destroy();
        assertThat(agent.waitFor(1, TimeUnit.MINUTES)).isTrue();
        assertThat(agent.exitValue()).as("a status that the systemd unit accepts").isIn(0, 143);
      } finally {
        agent.destroyForcibly();
      }
    }
  }

  @Test
  void itKnowsItsVersionAndEveryFlagThatTheDeploymentFilesUse() throws Exception {
    String commands =
        Shipped.yaml("deploy/compose.yaml").at("/services/poolsight/command")
            + Shipped.text("deploy/kubernetes/agent.yaml").replaceAll("#.*", "")
            + Shipped.text("deploy/systemd/poolsight.service")
            + Shipped.text("deploy/systemd/poolsight.env");

    assertThat(Ran.successfully(poolsight("--version"))).contains(version);
    assertThat(matches("--[a-z][a-z-]+", Ran.successfully(poolsight("run", "--help"))))
        .containsAll(matches("--[a-z][a-z-]+", commands));
    JsonNode kustomization =
        new YAMLMapper().readTree(home.resolve("deploy/kubernetes/kustomization.yaml").toFile());
    assertThat(kustomization.findValuesAsText("newTag")).containsExactly(version);
  }

  @Test
  void bashCompletesACommand() throws Exception {
    String script =
        """
        . "$0"; COMP_WORDS=(poolsight ana); COMP_CWORD=1; COMP_LINE='poolsight ana'
        "$(complete -p poolsight | sed 's/.*-F \\([^ ]*\\).*/\\1/')"; echo "${COMPREPLY[@]}"
        """;
    Path completion = home.resolve("completion/poolsight.bash");

    assertThat(Ran.successfully(Ran.command(Prerequisites.tool("bash"), "-c", script, completion)))
        .isEqualToIgnoringWhitespace("analyze");
  }

  @Test
  void aMissingOrOldJavaGetsOneClearLine() throws Exception {
    Path old = Files.createDirectories(dir.resolve("java8/bin")).getParent();
    ProcessBuilder command = poolsight("--version");
    command.environment().put("JAVA_HOME", old.toString());

    assertThat(Ran.run(command).output()).contains("Java was not found").hasLineCount(1);
    assertThat(Files.createFile(old.resolve("bin/java")).toFile().setExecutable(true)).isTrue();
    Files.writeString(old.resolve("release"), "JAVA_VERSION=\"1.8.0_402\"\n");
    assertThat(Ran.run(command).output()).contains("is Java 8").hasLineCount(1);
  }

  @Test
  void itsScriptForKafkaPermissionsCanBeRun() throws Exception {
    ProcessBuilder command = Ran.command(home.resolve("deploy/kafka-acls.sh"));
    command
        .environment()
        .putAll(Map.of("KAFKA_ACLS", "echo", "PRINCIPAL", "User:a", "TOPICS", "b"));

    assertThat(Ran.successfully(command)).contains("--topic b --operation Read");
  }

  @Test
  void itCarriesTheLicencesOfWhatItIncludes() {
    assertThat(home.resolve("LICENSE")).content().contains("Apache License");
    assertThat(home.resolve("licenses/THIRD-PARTY.txt"))
        .content()
        .contains("kafka-streams", "jetty-server", "uplot", "dagre")
        .doesNotContain("junit", "Unknown license");
    assertThat(home.resolve("licenses/kafka-clients"))
        .isDirectoryRecursivelyContaining("glob:**/NOTICE*");
  }

  private static ProcessBuilder poolsight(String... arguments) {
    Object[] words = Stream.concat(Stream.of(launcher), Stream.of(arguments)).toArray();
    ProcessBuilder command = Ran.command(words).directory(dir.toFile());
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    command.environment().put("JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1");
    return command;
  }

  private static List<String> matches(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(MatchResult::group).toList();
  }
}
