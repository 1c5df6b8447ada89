package dev.poolsight.agent.store;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * The endpoints' names, by the hash of their labels. They follow the last field of a batch or a
 * replica, where released agents do not look.
 */
final class EndpointNamesV1 {
  private EndpointNamesV1() {}

  static void write(ByteWriter out, Map<Integer, String> names) {
    out.count(names.size());
    new TreeMap<>(names)
        .forEach(
            (labels, name) -> {
              out.hash(labels);
              out.text(name);
            });
  }

  static Map<Integer, String> read(ByteReader in) {
    Map<Integer, String> names = new HashMap<>();
    for (int left = in.hasMore() ? in.size() : 0; left > 0; left--) {
      names.put(in.hash(), in.text());
    }
    return names;
  }
}
