package dev.poolsight.system.oncall;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** A program that has ended, with its output and errors together. */
public record Ran(int status, String output) {

  public static ProcessBuilder command(Object... words) {
    return new ProcessBuilder(Arrays.stream(words).map(String::valueOf).toList())
        .redirectErrorStream(true);
  }

  public static Ran run(ProcessBuilder command) throws IOException, InterruptedException {
    Path log = Files.createTempFile("poolsight-test", ".log");
    Process process = command.redirectOutput(log.toFile()).start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("%s ends", command.command()).isTrue();
      return new Ran(process.exitValue(), new String(Files.readAllBytes(log), UTF_8));
    } finally {
      process.destroyForcibly();
      Files.delete(log);
    }
  }

  public static String successfully(ProcessBuilder command)
      throws IOException, InterruptedException {
    Ran ran = run(command);
    assertThat(ran.status()).as("%s printed:%n%s", command.command(), ran.output()).isZero();
    return ran.output();
  }
}
