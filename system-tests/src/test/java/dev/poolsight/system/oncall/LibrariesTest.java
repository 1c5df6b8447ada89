package dev.poolsight.system.oncall;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.system.TestBroker;
import dev.poolsight.testkit.Prerequisites;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Installs the libraries from a copy of the checkout, and uses them from an unrelated project. */
@Tag("slow")
class LibrariesTest {
  @TempDir Path dir;

  @Test
  void aSeparateMavenProjectUsesTheAnalyzerAndTheReporter() throws Exception {
    Path repository = throwAwayRepository();
    Path checkout = copy(Prerequisites.projectRoot(), "checkout");
    Path project = copy(Shipped.path("system-tests/src/test/consumer"), "consumer");

    maven(
        checkout, "-Prelease", "-Dmaven.test.skip=true", "-pl=analyzer,reporter", "-am", "install");
    maven(project, "compile", "dependency:build-classpath", "-Dmdep.outputFile=target/classpath");

    String libraries = Files.readString(project.resolve("target/classpath"));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    String classPath = project.resolve("target/classes") + File.pathSeparator + libraries;
    String broker = TestBroker.shared().bootstrapServers();
    String topic = TestBroker.uniqueName("consumer");
    TestBroker.shared().createTopic(topic, 1);
    assertThat(
            Ran.successfully(
                Ran.command(java, "-cp", classPath, "example.Consumer", broker, topic)))
        .contains("saturates at 125", "the broker has a record");
    assertThat(libraries)
        .doesNotContain("spring", "tomcat", "HikariCP", "junit-jupiter", "kafka-streams");
    for (String module : List.of("analyzer", "reporter")) {
      Path installed = repository.resolve("dev/poolsight/poolsight-" + module);
      assertThat(entries(installed, "-sources.jar")).anyMatch(name -> name.endsWith(".java"));
      assertThat(entries(installed, "-javadoc.jar"))
          .anyMatch(name -> name.matches("dev/poolsight/" + module + "/.*html"))
          .noneMatch(name -> name.contains("/internal/"));
    }
  }

  /** Links to all that the user has downloaded, except what lies under dev/. */
  private Path throwAwayRepository() throws IOException {
    Path repository = Files.createDirectory(dir.resolve("repository"));
    Path users = Path.of(System.getProperty("user.home"), ".m2", "repository");
    try (Stream<Path> groups = Files.isDirectory(users) ? Files.list(users) : Stream.of()) {
      for (Path group : groups.filter(path -> !path.endsWith("dev")).toList()) {
        Files.createSymbolicLink(repository.resolve(group.getFileName()), group);
      }
    }
    return repository;
  }

  private void maven(Path project, String... arguments) throws Exception {
    String local = "-Dmaven.repo.local=" + dir.resolve("repository");
    Stream<Object> start = Stream.of(Prerequisites.tool("mvn"), "-B", "-q", local);
    Ran.successfully(
        Ran.command(Stream.concat(start, Stream.of(arguments)).toArray())
            .directory(project.toFile()));
  }

  private Path copy(Path from, String name) throws IOException {
    Path to = dir.resolve(name);
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.filter(Files::isRegularFile).map(from::relativize).toList()) {
        if (!file.toString().matches("\\.git(/.*)?|(.*/)?target/.*")) {
          Files.createDirectories(to.resolve(file).getParent());
          Files.copy(from.resolve(file), to.resolve(file));
        }
      }
    }
    return to;
  }

  private static List<String> entries(Path installed, String suffix) throws IOException {
    try (Stream<Path> files = Files.walk(installed)) {
      Path jar = files.filter(file -> file.toString().endsWith(suffix)).findFirst().orElseThrow();
      try (ZipFile zip = new ZipFile(jar.toFile())) {
        return zip.stream().map(ZipEntry::getName).toList();
      }
    }
  }
}
