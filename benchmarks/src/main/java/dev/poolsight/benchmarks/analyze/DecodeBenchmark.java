package dev.poolsight.benchmarks.analyze;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** What one scrape costs to decode in each format, on one thread, with the default catalogue. */
@Command(
    name = "decode",
    description = "Time the decoding of each format, beside OTLP's generated parser.")
public final class DecodeBenchmark implements Callable<Integer> {
  private static final int REPLICAS = 20;
  private static final long PHASE_NANOS = 1_000_000_000;

  private interface Reader {
    void read(byte[] record) throws IOException;
  }

  /** Written to, so that the compiler cannot leave out the work. */
  @Nullable Object last;

  public static void main(String[] args) {
    System.exit(new CommandLine(new DecodeBenchmark()).execute(args));
  }

  @Override
  public Integer call() throws IOException {
    List<Exposition> scrapes =
        Exposition.read(AnalyzeBenchmark.root().resolve(FleetFile.RECORDING));
    Catalogue catalogue = Catalogue.of(Config.defaults());
    SampleSink sink =
        new SampleSink() {
          @Override
          public boolean wants(String name) {
            return catalogue.wants(name);
          }

          @Override
          public void accept(Sample sample) {
            last = sample;
          }

          @Override
          public void dropped(String cause, String detail) {
            throw new IllegalStateException(detail);
          }
        };
    System.out.println(
        "Microseconds for a scrape of " + scrapes.get(1).lines().size() + " samples");
    for (Wire wire : Wire.values()) {
      if (wire.name().contains("DELTA")) {
        continue;
      }
      List<byte[]> records = new ArrayList<>();
      for (int replica = 0; replica < REPLICAS; replica++) {
        String instance = "replica-" + replica;
        records.addAll(
            wire.encode(scrapes.stream().map(s -> s.labelled("instance", instance)).toList()));
      }
      Decoders decoders = new Decoders();
      int count = REPLICAS * scrapes.size();
      time(wire.name(), records, count, record -> decoders.decode(record, 0, sink));
      if (wire == Wire.OTLP_MICROMETER) {
        time("  generated parser", records, count, record -> last = MetricsData.parseFrom(record));
      }
    }
    return 0;
  }

  /** Reports the third of three equal phases; the others warm up. */
  private static void time(String title, List<byte[]> records, int scrapes, Reader reader)
      throws IOException {
    double micros = 0;
    for (int phase = 0; phase < 3; phase++) {
      long startNanos = System.nanoTime();
      long done = 0;
      while (System.nanoTime() - startNanos < PHASE_NANOS) {
        for (byte[] record : records) {
          reader.read(record);
        }
        done += scrapes;
      }
      micros = (double) (System.nanoTime() - startNanos) / 1e3 / (double) done;
    }
    System.out.printf(Locale.ROOT, "%-22s %8.1f%n", title, micros);
  }
}
