package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Simulates a case once and keeps the result. A file is named for how the simulator behaves on a
 * few seconds of its case, so recompiling or extending the simulator loses nothing, and changing
 * what it does starts afresh.
 */
final class Runs {
  private static final double SAMPLE_SECONDS = 12;
  private static final double SAMPLE_PER_SECOND = 20;

  private final Path cache;
  private final @Nullable Path dump;
  private @Nullable Path folder;

  Runs(Path cache, @Nullable Path dump) {
    this.cache = cache;
    this.dump = dump;
  }

  Run of(Case wanted) {
    try {
      Path file = folder().resolve(fingerprint(wanted) + ".run");
      Run run = Files.exists(file) ? read(file) : write(Run.simulate(wanted), file);
      if (dump != null) {
        Files.createDirectories(dump);
        Files.writeString(dump.resolve(wanted.name() + ".yaml"), wanted.configYaml());
        Files.writeString(
            dump.resolve(wanted.name() + ".prom"),
            String.join("", run.scrapes().stream().map(Scrape::text).toList()));
      }
      return run;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Named for one whole run, so that a change to the load tests starts afresh too. */
  private synchronized Path folder() {
    if (folder == null) {
      Case sample = Cases.services(0, 1).get(0);
      folder = cache.resolve(digest(Run.simulate(sample).toString()));
    }
    return folder;
  }

  private static String fingerprint(Case of) {
    StringBuilder text = new StringBuilder(of.description()).append(of.seed());
    for (int second = 0; second < of.seconds(); second += 7) {
      text.append(' ').append(of.load().perSecond(second));
    }
    Simulation sample = new Simulation(of.draw().service, of.seed());
    text.append(sample.record(Load.constant(SAMPLE_PER_SECOND), SAMPLE_SECONDS, SAMPLE_SECONDS));
    return digest(text.toString());
  }

  private static String digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(StandardCharsets.UTF_8)).toString();
  }

  private static Run read(Path file) throws IOException {
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(
                new InflaterInputStream(new BufferedInputStream(Files.newInputStream(file)))))) {
      double capacity = in.readDouble();
      List<String> limits = List.of(in.readUTF().split(",", -1));
      List<Scrape> scrapes = new ArrayList<>();
      for (int left = in.readInt(); left > 0; left--) {
        String instance = in.readUTF();
        long timeMillis = in.readLong();
        String text = new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
        scrapes.add(new Scrape(instance, timeMillis, text));
      }
      return new Run(capacity, limits, scrapes);
    }
  }

  private Run write(Run run, Path file) throws IOException {
    Path part = Files.createTempFile(Files.createDirectories(folder()), "run", ".part");
    // Uncompressed, the runs would take a gigabyte. The fastest level is enough.
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try (DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(
                new DeflaterOutputStream(Files.newOutputStream(part), deflater, 1 << 16)))) {
      out.writeDouble(run.capacityPerSecond());
      out.writeUTF(String.join(",", run.limits()));
      out.writeInt(run.scrapes().size());
      for (Scrape scrape : run.scrapes()) {
        byte[] text = scrape.bytes();
        out.writeUTF(scrape.instance());
        out.writeLong(scrape.timeMillis());
        out.writeInt(text.length);
        out.write(text);
      }
    } finally {
      deflater.end();
    }
    // An interrupted run must not leave half a file for the next to trust.
    Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
    return run;
  }
}
