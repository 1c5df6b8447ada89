package dev.poolsight.agent.doctor;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.recognise.PoolGauge;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Drafts catalogue entries for unread gauges that are named like a pool's. */
final class DraftEntries {
  private static final int MAX_FAMILIES = 2000;
  private static final int MAX_DRAFTS = 10;

  /** With the suffix that keeps it apart from the built-in kinds, a kind has at most 40 letters. */
  private static final int MAX_KIND_LENGTH = 36;

  private final Map<String, Map<String, Sample>> families = new TreeMap<>();

  void add(Sample sample, PoolGauge gauge) {
    if (families.size() < MAX_FAMILIES || families.containsKey(gauge.family())) {
      families
          .computeIfAbsent(gauge.family(), unused -> new TreeMap<>())
          .merge(gauge.fact(), sample, (old, next) -> next.value() > old.value() ? next : old);
    }
  }

  /** The YAML for a config file, or null if no family has a size, a busy count and a queue. */
  @Nullable String yaml() {
    List<String> drafts =
        families.entrySet().stream()
            .filter(
                family ->
                    family
                        .getValue()
                        .keySet()
                        .containsAll(List.of(PoolGauge.SIZE, PoolGauge.BUSY, PoolGauge.WAITING)))
            .filter(family -> Character.isLetter(family.getKey().charAt(0)))
            .limit(MAX_DRAFTS)
            .map(family -> draft(family.getKey(), family.getValue()))
            .toList();
    return drafts.isEmpty() ? null : "catalogue:\n" + String.join("", drafts);
  }

  private static String draft(String family, Map<String, Sample> gauges) {
    String kind = family.substring(0, Math.min(MAX_KIND_LENGTH, family.length()));
    StringBuilder yaml = new StringBuilder("  - kind: " + kind.toLowerCase(Locale.ROOT) + "_own\n");
    yaml.append("    role: borrowed\n");
    Stream.of("pool", "pool_name", "name", "datasource")
        .filter(label -> gauges.values().stream().allMatch(one -> one.labels().containsKey(label)))
        .findFirst()
        .ifPresent(label -> yaml.append("    pool_names: \"{" + label + "}\"\n"));
    yaml.append("    gauges:\n");
    gauges.forEach((fact, sample) -> yaml.append("      " + fact + ": " + sample.name() + "\n"));
    return yaml.toString();
  }
}
