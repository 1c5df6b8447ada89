package dev.poolsight.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Holds committed text to what the code generates. With {@code -Dupdate=true} it rewrites it. */
public final class Generated {
  private static final String END = "<!-- end -->";

  private Generated() {}

  public static void requireFile(String relative, String wanted) throws IOException {
    Path file = Prerequisites.projectRoot().resolve(relative);
    if (Boolean.getBoolean("update")) {
      Files.writeString(file, wanted);
    }
    assertEquals(
        wanted, Files.readString(file), relative + " has drifted. Rerun with -Dupdate=true.");
  }

  /** The part of a Markdown page between the comments "generated: NAME" and "end". */
  public static void requireSection(String relative, String name, String wanted)
      throws IOException {
    String page = Files.readString(Prerequisites.projectRoot().resolve(relative));
    String marker = "<!-- generated: " + name + " -->\n";
    int start = page.indexOf(marker);
    int end = page.indexOf(END, start);
    assertTrue(start >= 0 && end >= 0, relative + " lacks the section " + name);
    requireFile(relative, page.substring(0, start) + marker + wanted + page.substring(end));
  }
}
