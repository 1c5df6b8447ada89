package dev.poolsight.agent.config;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.decode.file.TextFiles;
import java.nio.file.Path;

/** Reads and checks a config file. No message quotes a text value, since it may be a secret. */
public final class ConfigLoader {
  private ConfigLoader() {}

  public static Config load(Path file) {
    String text = TextFiles.read(file);
    try {
      return parse(text);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  public static Config parse(String yaml) {
    Config config = Binder.bind(Config.class, yaml);
    CrossChecks.check(config);
    return config;
  }
}
