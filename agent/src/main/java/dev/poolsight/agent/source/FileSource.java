package dev.poolsight.agent.source;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.decode.DumpMarks;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.file.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads files. Samples with a time stream through; those with none go by way of {@link Dumps}. */
final class FileSource implements SampleSink, DumpMarks {
  /** How far into a file to look for the start time that says which process it is of. */
  private static final int LOOKAHEAD_SAMPLES = 5000;

  private static final long DAY_MILLIS = 86_400_000;

  /** Group 1 leaves out the user, the password and the query, which may be secrets. */
  private static final Pattern URL_WITHOUT_SCHEME =
      Pattern.compile("(?:[^/]*@)?([\\w.-]+:\\d+(?:/[^?]*)?)(?:\\?.*)?");

  private static final String EXTENSIONS =
      "(?i)(?<=.)(\\.(gz|zst|txt|prom|om|metrics|otlp|pb|bin|json|ndjson|jsonl|lp|influx|log))+$";

  private final TargetSink targets;
  private final Dumps dumps;
  private final PrintWriter progress;
  private final WallClock clock;
  private final Map<Long, String> namesByStartMillis = new HashMap<>();
  private final List<Sample> lookahead = new ArrayList<>();
  private String stem = "";
  private @Nullable String name;
  private long lastTimeMillis;
  private boolean unterminated;

  FileSource(
      TargetSink targets, @Nullable Duration interval, PrintWriter progress, WallClock clock) {
    this.targets = targets;
    this.dumps = new Dumps(targets, new DumpTimes(targets, interval, progress));
    this.progress = progress;
    this.clock = clock;
  }

  void read(List<String> files) {
    List<Path> paths = files.stream().map(FileSource::existing).toList();
    ReadAhead decoder = new ReadAhead(this, this);
    List<BadInputException> useless = new ArrayList<>();
    for (Path path : paths) {
      try (InputStream in = TextFiles.open(path)) {
        begin(path);
        decoder.decode(in);
      } catch (UndecodableException e) {
        useless.add(TextFiles.unreadable(path, e.getMessage()));
      } catch (IOException e) {
        throw TextFiles.unreadable(path, e);
      }
      if (!lookahead.isEmpty()) {
        settleName(Sample.NO_TIME);
      }
      dumps.endDump();
    }
    if (useless.size() == paths.size()) {
      throw useless.get(0);
    }
    for (BadInputException fault : useless) {
      progress.println(fault.getMessage() + " Going on without it.");
    }
    dumps.flush();
    progress.flush();
  }

  /** A misspelt name should not show only after the files before it have been read. */
  private static Path existing(String file) {
    Path path;
    try {
      path = Path.of(file);
    } catch (InvalidPathException e) {
      throw new BadInputException("'" + Printable.brief(file) + "' is not a file name.", e);
    }
    if (!TextFiles.isStandardInput(path) && Files.notExists(path)) {
      Matcher url = URL_WITHOUT_SCHEME.matcher(file);
      throw url.matches()
          ? new BadInputException(
              "There is no such file as " + url.group(1) + ". Put http:// before a URL.")
          : TextFiles.unreadable(path, new NoSuchFileException(file));
    }
    return path;
  }

  private void begin(Path path) throws IOException {
    boolean piped = TextFiles.isStandardInput(path);
    stem = piped ? "stdin" : String.valueOf(path.getFileName()).replaceFirst(EXTENSIONS, "");
    name = null;
    lastTimeMillis = Sample.NO_TIME;
    unterminated = false;
    long savedMillis = piped ? 0 : Files.getLastModifiedTime(path).toMillis();
    // Archives and container images set file times to 1970 or 1980.
    dumps.beginFile(stem, savedMillis > 1_000_000_000_000L ? savedMillis : clock.nowMillis());
  }

  @Override
  public boolean wants(String metric) {
    return targets.wants(metric) || ProcessClock.isClock(metric);
  }

  @Override
  public void accept(Sample sample) {
    if (unterminated && hasLostItsTime(sample)) {
      dropped("cut_off", "the last line of " + Printable.brief(stem) + " is cut off");
      return;
    }
    lastTimeMillis = sample.timeMillis();
    if (sample.timeMillis() == Sample.NO_TIME) {
      dumps.add(sample, unterminated);
    } else if (name != null) {
      send(name, sample);
    } else {
      lookahead.add(sample);
      if (ProcessClock.isStart(sample.name())) {
        settleName(ProcessClock.millis(sample));
      } else if (lookahead.size() == LOOKAHEAD_SAMPLES) {
        settleName(Sample.NO_TIME);
      }
    }
  }

  /** A line cut inside its value has no time, and one cut inside its time lies decades back. */
  private boolean hasLostItsTime(Sample sample) {
    return lastTimeMillis != Sample.NO_TIME
        && (sample.timeMillis() == Sample.NO_TIME
            || Math.abs(sample.timeMillis() - lastTimeMillis) > 365 * DAY_MILLIS);
  }

  /** Files of one process, such as a rotated capture, share a name. */
  private void settleName(long startMillis) {
    String settled =
        startMillis == Sample.NO_TIME
            ? targets.newName(stem)
            : namesByStartMillis.computeIfAbsent(startMillis, start -> targets.newName(stem));
    name = settled;
    lookahead.forEach(sample -> send(settled, sample));
    lookahead.clear();
  }

  private void send(String target, Sample sample) {
    if (!ProcessClock.isClock(sample.name()) || targets.wants(sample.name())) {
      targets.select(target);
      targets.accept(sample);
    }
  }

  @Override
  public void dropped(String cause, String detail) {
    targets.dropped(cause, detail);
  }

  @Override
  public void nextDump() {
    dumps.endDump();
  }

  @Override
  public void servedAt(long timeMillis) {
    dumps.servedAt(timeMillis);
  }

  @Override
  public void unterminatedLine() {
    unterminated = true;
  }
}
