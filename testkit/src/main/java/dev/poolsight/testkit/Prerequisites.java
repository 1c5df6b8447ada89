package dev.poolsight.testkit;

import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;

/** Finds what some tests need beyond a JDK, and skips them with a reason when it is absent. */
public final class Prerequisites {
  private Prerequisites() {}

  /** The root of the checkout. */
  public static Path projectRoot() {
    for (Path dir = Path.of("").toAbsolutePath(); dir != null; dir = dir.getParent()) {
      if (Files.isDirectory(dir.resolve(".mvn"))) {
        return dir;
      }
    }
    throw new IllegalStateException("Run this from inside the checkout.");
  }

  /** A file or folder of the outside test data, which lies beside the checkout. */
  public static Path shared(String relative) {
    Path path = projectRoot().resolveSibling("shared").resolve(relative);
    assumeTrue(Files.exists(path), () -> "needs ../shared/" + relative);
    return path;
  }

  /** A program on the PATH. */
  public static Path tool(String name) {
    for (String dir : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
      Path candidate = Path.of(dir, name);
      if (Files.isRegularFile(candidate) && Files.isExecutable(candidate)) {
        return candidate;
      }
    }
    return abort("needs " + name + " on the PATH");
  }
}
