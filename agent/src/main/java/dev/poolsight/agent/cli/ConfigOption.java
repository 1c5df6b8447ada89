package dev.poolsight.agent.cli;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

final class ConfigOption {
  @Option(names = "--config", paramLabel = "FILE", description = "A config file, in YAML or JSON.")
  private @Nullable Path file;

  Config load() {
    return file == null ? Config.defaults() : ConfigLoader.load(file);
  }
}
