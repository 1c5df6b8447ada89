package dev.poolsight.agent.source;

import dev.poolsight.agent.decode.Collected;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;

/** Reads a command line's sources on a clock that never waits. */
final class Reading implements WallClock {
  static final long START_MILLIS = 1_800_000_000_000L;

  static final class Arguments {
    @CommandLine.Mixin SourceOptions options = new SourceOptions();
    @CommandLine.Parameters List<String> sources = new ArrayList<>();
  }

  final Collected sink = new Collected(name -> !name.matches("(process|unwanted)_.*"));
  final StringWriter progress = new StringWriter();
  final Map<String, String> environment = new HashMap<>();
  private volatile long nowMillis = START_MILLIS;

  Collected read(String... commandLine) {
    Arguments arguments = CommandLine.populateCommand(new Arguments(), commandLine);
    Sources.read(
        arguments.sources, arguments.options, sink, new PrintWriter(progress), environment, this);
    return sink;
  }

  @Override
  public long nowMillis() {
    return nowMillis;
  }

  @Override
  public void sleepUntil(long timeMillis) {
    nowMillis = Math.max(nowMillis, timeMillis);
  }
}
