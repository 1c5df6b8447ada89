package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Simulates a case once and keeps the result, for as long as the code that made it is the same. */
final class Runs {
  private static final List<String> SIMULATOR =
      List.of(
          "Agenda Exposition Job Load Pool Processor Program Replica Saturation Service Simulation Slots Step Timer Times"
              .split(" ", -1));
  private static final List<String> GENERATOR = List.of("Cases", "Draw", "Run", "Runs");

  private final Path folder;
  private final @Nullable Path dump;

  Runs(Path cache, @Nullable Path dump, long seed) throws IOException {
    CRC32 fingerprint = new CRC32();
    digest(Simulation.class, SIMULATOR, fingerprint);
    digest(Runs.class, GENERATOR, fingerprint);
    folder = cache.resolve(Long.toHexString(fingerprint.getValue()) + "-" + seed);
    this.dump = dump;
  }

  Run of(Case wanted) {
    try {
      Path file = folder.resolve(wanted.name() + ".gz");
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

  private static void digest(Class<?> beside, List<String> names, CRC32 fingerprint)
      throws IOException {
    for (String name : names) {
      try (InputStream in = Objects.requireNonNull(beside.getResourceAsStream(name + ".class"))) {
        fingerprint.update(in.readAllBytes());
      }
    }
  }

  private static Run read(Path file) throws IOException {
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(new GZIPInputStream(Files.newInputStream(file), 1 << 16)))) {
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
    Path part = Files.createTempFile(Files.createDirectories(folder), "run", ".part");
    try (DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(new GZIPOutputStream(Files.newOutputStream(part), 1 << 16)))) {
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
    }
    // An interrupted run must not leave half a file for the next to trust.
    Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
    return run;
  }
}
