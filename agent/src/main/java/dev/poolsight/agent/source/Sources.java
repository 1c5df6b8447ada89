package dev.poolsight.agent.source;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;

/** Reads the sources named on a command line. */
public final class Sources {
  private Sources() {}

  public static void read(
      List<String> sources, SourceOptions options, SourceSink sink, PrintWriter progress) {
    for (String source : sources) {
      Path path = Path.of(source);
      sink.begin(source);
      try (var in = dev.poolsight.agent.decode.TextFiles.open(path)) {
        new dev.poolsight.agent.decode.StreamDecoder(
                sink, new dev.poolsight.agent.decode.DumpMarks() {})
            .decode(in);
      } catch (java.io.IOException e) {
        throw dev.poolsight.agent.decode.TextFiles.unreadable(path, e);
      }
    }
  }
}
