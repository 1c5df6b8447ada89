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
  private static final String TMPDIR = "-Djava.io.tmpdir=";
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

  /** The JVM option that keeps a helper's temporary files here, and marks it as a user. */
  public String tmpdirOption() {
    return TMPDIR + path;
  }

  /** Ends this process's helpers that use the directory, then deletes it. */
  @Override
  public synchronized void close() throws IOException {
    ProcessHandle.current()
        .children()
        .filter(child -> uses(child, path))
        .forEach(ProcessHandle::destroyForcibly);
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

  /** Helpers end by themselves when the parent does, but a broker writes files as it stops. */
  private static void delete(Path directory) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS / 2);
    while (System.nanoTime() - deadline < 0
        && ProcessHandle.allProcesses().anyMatch(process -> uses(process, directory))) {
      Thread.sleep(100);
    }
    FileSystemUtils.deleteRecursively(directory);
  }

  private static boolean uses(ProcessHandle process, Path directory) {
    return process.info().commandLine().orElse("").contains(TMPDIR + directory + " ");
  }

  private static void await(CountDownLatch done) {
    try {
      done.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
