package dev.poolsight.agent.recognise;

import dev.poolsight.agent.decode.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The templates that name an entry's pools from labels, such as {@code {name}/{address}}. */
final class PoolNameTemplates {
  private static final Pattern SHAPE = Pattern.compile("(?:[^{}]++|\\{[\\w.-]++})++");

  /** Each template is literal text at even places and labels at odd ones. */
  private final List<String[]> templates = new ArrayList<>();

  private final List<String> labels = new ArrayList<>();

  void add(String text) {
    if (!SHAPE.matcher(text).matches()) {
      throw new IllegalArgumentException("put each label in braces, as in \"{queue}\"");
    }
    String[] parts = text.split("[{}]", -1);
    for (int i = 1; i < parts.length; i += 2) {
      parts[i] = parts[i].replace('.', '_');
      labels.add(parts[i]);
    }
    templates.add(parts);
  }

  List<String> labels() {
    return labels;
  }

  /** The name, or null when the sample lacks a label of every template. */
  @Nullable String of(Sample sample) {
    return of(sample.labels(), sample.resource());
  }

  @Nullable String of(Map<String, String> own, Map<String, String> resource) {
    for (String[] parts : templates) {
      String name = fill(parts, own, resource);
      if (name != null) {
        return name;
      }
    }
    return null;
  }

  private static @Nullable String fill(
      String[] parts, Map<String, String> own, Map<String, String> resource) {
    String name = parts[0];
    for (int i = 1; i < parts.length; i += 2) {
      String value = own.get(parts[i]);
      value = value == null ? resource.get(parts[i]) : value;
      if (value == null || value.isEmpty()) {
        return null;
      }
      name = name.isEmpty() ? unquote(value) : name + unquote(value);
      name = parts[i + 1].isEmpty() ? name : name + parts[i + 1];
    }
    return name;
  }

  /** JMX object names keep their quotes in some exporters and lose them in others. */
  private static String unquote(String value) {
    return value.length() > 2 && value.charAt(0) == '"' && value.endsWith("\"")
        ? value.substring(1, value.length() - 1)
        : value;
  }
}
