package dev.poolsight.agent.doctor;

import dev.poolsight.agent.recognise.Catalogue;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The metrics that no entry of the catalogue reads. */
final class UnusedMetrics {
  private static final int MAX_NAMES = 100_000;
  private static final int MAX_NAME_LENGTH = 200;
  private static final int MAX_LISTED = 50;

  private static final Pattern POOL_WORD =
      Pattern.compile("(?i)pool|queue|worker|executor|bulkhead|semaphore|busy|threads|connections");
  private static final Pattern RUNTIME = Pattern.compile("(?i)^(node|otlp|otelcol|python)_|memory");

  /**
   * First words of the libraries that the catalogue knows; it has passed over the rest of theirs.
   */
  private final Set<String> knownFamilies;

  private final Set<String> names = new HashSet<>();
  private long samples;

  UnusedMetrics(Catalogue catalogue) {
    knownFamilies =
        catalogue.stems().stream().map(UnusedMetrics::family).collect(Collectors.toSet());
  }

  private static String family(String name) {
    return name.split("_", 2)[0];
  }

  void add(String name) {
    samples++;
    if (names.size() < MAX_NAMES && name.length() <= MAX_NAME_LENGTH) {
      names.add(name);
    }
  }

  int names() {
    return names.size();
  }

  long samples() {
    return samples;
  }

  List<String> poolLike() {
    return names.stream()
        .filter(name -> POOL_WORD.matcher(name).find() && !RUNTIME.matcher(name).find())
        .filter(name -> !knownFamilies.contains(family(name)))
        .sorted()
        .limit(MAX_LISTED)
        .toList();
  }
}
