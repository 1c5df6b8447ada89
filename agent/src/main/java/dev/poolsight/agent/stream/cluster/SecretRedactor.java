package dev.poolsight.agent.stream.cluster;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Takes secrets out of Kafka's error messages, which quote the values that they refuse. */
public final class SecretRedactor {
  private static final Pattern SECRET_KEY =
      Pattern.compile("(?i)password|secret|jaas|credential|user\\.info|token$|\\.key$");
  private static final Pattern JAAS_SECRET =
      Pattern.compile(
          "(?i)(?:password|secret|token)\\w*\\s*=\\s*(?:\"([^\"]+)|'([^']+)|([^\\s;]+))");

  /** Longest first, so that a secret that contains another goes whole. */
  private final Set<String> values =
      new TreeSet<>(
          Comparator.comparingInt(String::length).reversed().thenComparing(String::compareTo));

  public SecretRedactor(Map<String, String> properties, List<String> fromEnvironment) {
    values.addAll(fromEnvironment);
    properties.forEach(
        (key, value) -> {
          if (SECRET_KEY.matcher(key).find()) {
            values.add(value);
            Matcher option = JAAS_SECRET.matcher(value);
            while (option.find()) {
              for (int group = 1; group <= option.groupCount(); group++) {
                if (option.group(group) != null) {
                  values.add(option.group(group));
                }
              }
            }
          }
        });
    values.removeIf(String::isBlank);
  }

  public String hideIn(String text) {
    String hidden = text;
    for (String value : values) {
      hidden = hidden.replace(value, "[hidden]");
    }
    return hidden;
  }
}
