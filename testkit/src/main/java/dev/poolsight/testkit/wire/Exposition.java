package dev.poolsight.testkit.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** One scrape of one target. */
public record Exposition(long timeMillis, List<Family> families) {
  private static final Pattern LINE = Pattern.compile("([\\w:]+)(?:\\{(.*)})? (\\S+) (\\d+)");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"((?:[^\"\\\\]|\\\\.)*+)\"");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(.)");

  /** The type is "gauge", "counter", "summary", "histogram" or "untyped". */
  public record Family(String name, String type, String help, List<Line> lines) {}

  public record Line(String name, Map<String, String> labels, double value) {}

  /** The scrapes of a gzipped recording. */
  public static List<Exposition> read(Path gzipped) {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(gzipped))) {
      return parse(new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The scrapes in well-formed Prometheus text whose every sample has a time in milliseconds. */
  public static List<Exposition> parse(String text) {
    Map<Long, Map<String, Family>> scrapes = new TreeMap<>();
    Map<String, String> types = new LinkedHashMap<>();
    Map<String, String> helps = new LinkedHashMap<>();
    for (String line : text.lines().filter(line -> !line.isBlank()).toList()) {
      if (line.startsWith("#")) {
        String[] words = line.split(" ", 4);
        if (words.length == 4) {
          (words[1].equals("TYPE") ? types : helps).put(words[2], words[3]);
        }
        continue;
      }
      Matcher sample = LINE.matcher(line);
      if (!sample.matches()) {
        throw new IllegalArgumentException("Not a timed sample: " + line);
      }
      String name = sample.group(1);
      String base = name.replaceFirst("_(count|sum|bucket)$", "");
      String family = types.getOrDefault(base, "").matches("summary|histogram") ? base : name;
      scrapes
          .computeIfAbsent(Long.parseLong(sample.group(4)), time -> new LinkedHashMap<>())
          .computeIfAbsent(
              family,
              f ->
                  new Family(
                      f,
                      types.getOrDefault(f, "untyped"),
                      helps.getOrDefault(f, ""),
                      new ArrayList<>()))
          .lines()
          .add(
              new Line(
                  name,
                  labels(sample.group(2) == null ? "" : sample.group(2)),
                  number(sample.group(3))));
    }
    List<Exposition> all = new ArrayList<>();
    scrapes.forEach(
        (time, families) -> all.add(new Exposition(time, List.copyOf(families.values()))));
    return all;
  }

  /** The same scrape with a label set on every series. */
  public Exposition labelled(String key, String value) {
    List<Family> changed = new ArrayList<>();
    for (Family family : families) {
      List<Line> lines = new ArrayList<>();
      for (Line line : family.lines()) {
        Map<String, String> labels = new TreeMap<>(line.labels());
        labels.put(key, value);
        lines.add(new Line(line.name(), labels, line.value()));
      }
      changed.add(new Family(family.name(), family.type(), family.help(), lines));
    }
    return new Exposition(timeMillis, changed);
  }

  /** The same scrape, taken that much later. */
  public Exposition shifted(long millis) {
    return new Exposition(timeMillis + millis, families);
  }

  public List<Line> lines() {
    return families.stream().flatMap(family -> family.lines().stream()).toList();
  }

  static double number(String text) {
    return Double.parseDouble(text.replaceFirst("Inf$", "Infinity"));
  }

  private static Map<String, String> labels(String text) {
    Map<String, String> labels = new TreeMap<>();
    for (Matcher label = LABEL.matcher(text); label.find(); ) {
      String value =
          ESCAPE
              .matcher(label.group(2))
              .replaceAll(
                  e -> Matcher.quoteReplacement(e.group(1).equals("n") ? "\n" : e.group(1)));
      labels.put(label.group(1), value);
    }
    return labels;
  }
}
