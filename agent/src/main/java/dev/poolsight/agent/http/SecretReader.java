package dev.poolsight.agent.http;

import dev.poolsight.agent.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a secret from the file that a setting names, or else from the environment. */
record SecretReader(Map<String, String> environment) {

  @Nullable String read(String setting, @Nullable String file, String variable) {
    String secret = file == null ? environment.get(variable) : readFile(setting, file);
    // An empty secret is a deployment that went wrong, and must not turn protection off.
    if (secret != null && secret.isEmpty()) {
      throw new BadInputException(
          (file == null ? variable : "The file of " + setting)
              + " is empty. Put the secret in it, or remove it.");
    }
    return secret;
  }

  private static String readFile(String setting, String file) {
    try {
      return Files.readString(Path.of(file)).replaceAll("^\\x{FEFF}|[\r\n]+\\z", "");
    } catch (IOException | InvalidPathException e) {
      // Neither the value nor the cause is shown: it may be the secret, put here by mistake.
      throw new BadInputException(
          "Cannot read the file that "
              + setting
              + " names ("
              + e.getClass().getSimpleName()
              + "). Give the path of a readable UTF-8 file that holds the secret.");
    }
  }

  @Override
  public String toString() {
    return "Secrets";
  }
}
