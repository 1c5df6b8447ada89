package dev.poolsight.demo.service;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.springframework.util.FileSystemUtils;

/**
 * A temporary directory that goes however this process ends. A killed process runs no code, so a
 * small second one waits for its pipe to close and then deletes the directory.
 */
public final class Scratch implements AutoCloseable {
  private static final int ATTEMPTS = 20;
  private static final long PATIENCE_SECONDS = 60;

  private final Path path;
  private final Process janitor;

  private Scratch(Path path, Process janitor) {
    this.path = path;
    this.janitor = janitor;
  }

  public static Scratch create() throws IOException {
    Path path = Files.createTempDirectory("poolsight-demo-");
    Process janitor =
        Jvm.command(Scratch.class, List.of("-Xmx16m"), List.of(path.toString()))
            .redirectOutput(Redirect.DISCARD)
            .redirectError(Redirect.DISCARD)
            .start();
    return new Scratch(path, janitor);
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    janitor.getOutputStream().close();
    janitor.onExit().join();
    FileSystemUtils.deleteRecursively(path);
  }

  /** The janitor. */
  public static void main(String[] args) throws IOException, InterruptedException {
    CountDownLatch done = new CountDownLatch(1);
    // Ctrl-C reaches the whole process group: outlast the parent, which still uses the directory.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> await(done)));
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
      delete(Path.of(args[0]));
    } finally {
      done.countDown();
    }
  }

  private static void delete(Path directory) throws IOException, InterruptedException {
    for (int attempt = 1; Files.exists(directory); attempt++) {
      try {
        FileSystemUtils.deleteRecursively(directory);
      } catch (IOException e) {
        // A sample service may write for a moment longer.
        if (attempt == ATTEMPTS) {
          throw e;
        }
        Thread.sleep(100);
      }
    }
  }

  private static void await(CountDownLatch done) {
    try {
      done.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
