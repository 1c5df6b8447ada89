package dev.poolsight.agent.recognise;

import dev.poolsight.agent.config.IdentityConfig;
import dev.poolsight.agent.decode.MemoizingLabels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds, in one pass over a set of labels, whose they are and which series they stand for. */
final class LabelReader {
  // What a label can name. Each is an index into Labels.names.
  static final int SERVICE = 0;
  static final int NAMESPACE = 1;
  static final int CLUSTER = 2;
  static final int REPLICA = 3;
  static final int POD = 4;
  static final int POD_NAMESPACE = 5;
  static final int CONTAINER = 6;
  private static final int PURPOSES = 7;

  /** When a label describes the way that a series was collected, and so is no part of it. */
  private enum Collection {
    NEVER,
    ALWAYS,
    SCRAPER,
    BESIDE_POD,
    BESIDE_URL
  }

  /** What a label's key means. */
  private static final class Key {
    final List<int[]> purposesAndRanks = new ArrayList<>();
    Collection collection = Collection.NEVER;
    boolean needsScheme;
  }

  /** What one set of labels says. */
  static final class Labels {
    private final LabelReader reader;
    final String[] names = new String[PURPOSES];
    final int[] ranks = new int[PURPOSES];
    int seriesHash;
    int scraperHash;

    /** Worked out when they first come with a request timer. */
    RequestLabels.@Nullable Requests requests;

    private Labels(LabelReader reader) {
      this.reader = reader;
      Arrays.fill(names, "");
      Arrays.fill(ranks, Integer.MAX_VALUE);
    }

    /** The best name that these labels or the resource's give, or empty. */
    String name(int purpose, Labels resource) {
      return resource.ranks[purpose] < ranks[purpose] ? resource.names[purpose] : names[purpose];
    }
  }

  private final Map<String, Key> keys = new HashMap<>();
  private final int jobRank;
  private final Labels none = new Labels(this);

  LabelReader(IdentityConfig identity) {
    jobRank = identity.serviceLabels().indexOf("job");
    names(SERVICE, identity.serviceLabels());
    names(NAMESPACE, identity.namespaceLabels());
    names(CLUSTER, identity.clusterLabels());
    names(REPLICA, identity.replicaLabels());
    names(POD, List.of("k8s_pod_name", "pod", "kubernetes_pod_name", "pod_name"));
    names(POD_NAMESPACE, List.of("k8s_namespace_name", "namespace", "kubernetes_namespace"));
    names(CONTAINER, List.of("k8s_container_name", "container"));
    collects(Collection.ALWAYS, List.of("le", "job", "instance"));
    collects(Collection.BESIDE_POD, List.of("service", "container"));
    collects(Collection.BESIDE_URL, List.of("host"));
    collects(Collection.SCRAPER, identity.scraperLabels());
    // Request timers use these keys for a path or a handler.
    key("url").needsScheme = true;
    key("endpoint").needsScheme = true;
  }

  private Key key(String label) {
    return keys.computeIfAbsent(label.replace('.', '_'), unused -> new Key());
  }

  private void names(int purpose, List<String> labels) {
    for (int rank = 0; rank < labels.size(); rank++) {
      key(labels.get(rank)).purposesAndRanks.add(new int[] {purpose, rank});
    }
  }

  private void collects(Collection when, List<String> labels) {
    labels.forEach(label -> key(label).collection = when);
  }

  /** Whether an entry's own labels could be taken for something else. */
  boolean isAffectedBy(Set<String> ownLabels) {
    return ownLabels.stream().anyMatch(keys::containsKey);
  }

  /** Decoders hand out the same map for repeated labels, which makes this mostly a look-up. */
  Labels read(Map<String, String> map) {
    if (!(map instanceof MemoizingLabels annotated)) {
      return read(map, Set.of());
    }
    if (annotated.note() instanceof Labels known && known.reader.equals(this)) {
      return known;
    }
    Labels labels = map.isEmpty() ? none : read(map, Set.of());
    annotated.note(labels);
    return labels;
  }

  Labels read(Map<String, String> map, Set<String> ownLabels) {
    Labels labels = new Labels(this);
    int besidePod = 0;
    int besideUrl = 0;
    for (Map.Entry<String, String> label : map.entrySet()) {
      String value = label.getValue();
      Key key = keys.get(label.getKey());
      int hash = hash(label.getKey(), value);
      if (key == null || value.startsWith("/") || ownLabels.contains(label.getKey())) {
        labels.seriesHash += hash;
        continue;
      }
      switch (key.collection) {
        case NEVER -> labels.seriesHash += hash;
        case SCRAPER -> labels.scraperHash += hash;
        case BESIDE_POD -> besidePod += hash;
        case BESIDE_URL -> besideUrl += hash;
        case ALWAYS -> {}
      }
      if (isName(key, value)) {
        for (int[] use : key.purposesAndRanks) {
          int rank =
              use[0] == SERVICE && isJob(label.getKey(), map) ? Math.max(use[1], jobRank) : use[1];
          if (rank < labels.ranks[use[0]]) {
            labels.ranks[use[0]] = rank;
            labels.names[use[0]] = value;
          }
        }
      }
    }
    labels.seriesHash += labels.names[POD].isEmpty() ? besidePod : 0;
    labels.seriesHash += besideUrl != 0 && !map.containsKey("url") ? besideUrl : 0;
    return labels;
  }

  /**
   * The Collector's Prometheus receiver writes the scrape job as the service's name, and one job
   * may scrape many applications. Its resources have the target's scheme, and name no SDK.
   */
  private static boolean isJob(String label, Map<String, String> map) {
    return label.equals("service_name")
        && map.containsKey("service_instance_id")
        && (map.containsKey("url_scheme") || map.containsKey("http_scheme"))
        && !map.containsKey("telemetry_sdk_name");
  }

  private static boolean isName(Key key, String value) {
    return !value.isEmpty()
        && !value.startsWith("unknown_service")
        && (!key.needsScheme || value.contains("://"));
  }

  /** FNV-1a with a final mix, because sums of {@code String.hashCode} collide on similar paths. */
  static int hash(String key, String value) {
    long hash = key.hashCode();
    for (int i = 0; i < value.length(); i++) {
      hash = (hash ^ value.charAt(i)) * 0x100000001b3L;
    }
    hash = (hash ^ (hash >>> 29)) * 0xbf58476d1ce4e5b9L;
    return (int) (hash >>> 32);
  }
}
