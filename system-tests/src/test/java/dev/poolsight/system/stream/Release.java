package dev.poolsight.system.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import dev.poolsight.system.oncall.Ran;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;

/** The last release, built from the git history and kept under {@code target}. */
record Release(Path root) {
  private static final String COMMIT = "65cd865765907049fa332fc6f8302054b499ad9e";
  private static final String REPORTER = "dev.poolsight.reporter.";

  /** Skips the calling test where the history, or a tool to build it, is absent. */
  static Release build() throws IOException, InterruptedException {
    Path project = Prerequisites.projectRoot();
    Path git = Prerequisites.tool("git");
    assumeTrue(
        Ran.run(Ran.command(git, "-C", project, "cat-file", "-e", COMMIT)).status() == 0,
        "needs the git history back to the release, commit " + COMMIT);
    Path root = project.resolve("system-tests/target/release-" + COMMIT.substring(0, 7));
    Path finished = root.resolve("built");
    if (!Files.exists(finished)) {
      Path archive = Files.createDirectories(root).resolve("source.tar");
      Ran.successfully(Ran.command(git, "-C", project, "archive", "-o", archive, COMMIT));
      Ran.successfully(Ran.command(Prerequisites.tool("tar"), "-xf", archive, "-C", root));
      ProcessBuilder maven =
          Ran.command(
              Prerequisites.tool("mvn"),
              "-B",
              "-q",
              "-Dmaven.test.skip=true",
              "-pl",
              "agent,reporter",
              "-am",
              "package");
      // So short a build ends before the optimising compiler pays back.
      maven.environment().merge("MAVEN_OPTS", " -XX:TieredStopAtLevel=1", String::concat);
      Ran.successfully(maven.directory(root.toFile()));
      Files.createFile(finished);
    }
    return new Release(root);
  }

  Path agentJar() {
    return root.resolve("agent/target/poolsight.jar");
  }

  /** Starts the release's resizer on a pool. Today's classes of the same names are kept from it. */
  AutoCloseable startResizer(String service, Scenario scenario, HikariDataSource pool)
      throws IOException, ReflectiveOperationException {
    ClassLoader libraries =
        new ClassLoader(Release.class.getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.startsWith(REPORTER)) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }
        };
    URL classes = root.resolve("reporter/target/classes").toUri().toURL();
    ClassLoader loader = new URLClassLoader(new URL[] {classes}, libraries);
    Object resizable =
        loader
            .loadClass(REPORTER + "ResizableHikari")
            .getConstructor(HikariDataSource.class)
            .newInstance(pool);
    Object builder =
        loader
            .loadClass(REPORTER + "Resizer")
            .getMethod("builder", String.class, String.class)
            .invoke(null, service, scenario.servers());
    Class<?> type = builder.getClass();
    assertThat(type.getClassLoader()).isSameAs(loader);
    type.getMethod("topic", String.class).invoke(builder, scenario.applicationId() + "-advice");
    type.getMethod("dryRun", boolean.class).invoke(builder, false);
    type.getMethod("pool", loader.loadClass(REPORTER + "ResizablePool"), int.class, int.class)
        .invoke(builder, resizable, 1, 100);
    return (AutoCloseable) type.getMethod("start").invoke(builder);
  }
}
