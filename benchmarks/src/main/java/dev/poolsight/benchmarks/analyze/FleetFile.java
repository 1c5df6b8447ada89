package dev.poolsight.benchmarks.analyze;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Prometheus text of a fleet: whole scrapes of a recording, under each service's own labels. */
record FleetFile(Path path, long bytes, long samples) {
  static final String RECORDING = "examples/orders.prom.gz";

  private static final String PLACEHOLDER = "service-####";

  /** Every second scrape spans the whole recording, so that each service gets a real estimate. */
  private static final int STRIDE = 2;

  static FleetFile write(Path recording, int services, long endMillis, Path path)
      throws IOException {
    List<Exposition> scrapes = Exposition.read(recording);
    // A time-series database drops what lies outside its retention.
    long shiftMillis = endMillis - scrapes.get(scrapes.size() - 1).timeMillis();
    long samples = 0;
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(path), 1 << 20)) {
      for (int i = 0; i < scrapes.size(); i += STRIDE) {
        Exposition scrape =
            scrapes
                .get(i)
                .shifted(shiftMillis)
                .labelled("application", PLACEHOLDER)
                .labelled("instance", PLACEHOLDER);
        String text = new String(Wire.PROMETHEUS_TEXT.encode(List.of(scrape)).get(0), UTF_8);
        for (int service = 0; service < services; service++) {
          String name = String.format(Locale.ROOT, "service-%04d", service);
          out.write(text.replace(PLACEHOLDER, name).getBytes(UTF_8));
        }
        samples += (long) services * scrape.lines().size();
      }
    }
    return new FleetFile(path, Files.size(path), samples);
  }
}
