package dev.poolsight.demo.service;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts helpers on this JVM and class path. */
final class Jvm {
  private Jvm() {}

  static ProcessBuilder command(Class<?> main, List<String> options, List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // The quick compiler alone is warm within seconds, and then leaves the cores to the work.
    // Performance data would be a file that outlives a killed process.
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(options);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(arguments);
    return new ProcessBuilder(command);
  }
}
