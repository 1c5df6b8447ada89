package dev.poolsight.agent.store;

import dev.poolsight.analyzer.internal.attribution.Link;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** How a pool is tied to the others, in a result or a history. */
record LinkV1(String kind, double probability, Map<String, Double> heldRatios) {

  static LinkV1 of(Link v) {
    return new LinkV1(v.kind().name().toLowerCase(Locale.ROOT), v.probability(), v.heldRatios());
  }

  Link read() {
    return new Link(Link.Kind.valueOf(kind.toUpperCase(Locale.ROOT)), probability, heldRatios);
  }

  /** The links of a service. */
  record ByPool(Map<String, LinkV1> links) {
    static ByPool of(Map<String, Link> v) {
      Map<String, LinkV1> links = new TreeMap<>();
      v.forEach((pool, link) -> links.put(pool, LinkV1.of(link)));
      return new ByPool(links);
    }

    Map<String, Link> read() {
      Map<String, Link> read = new TreeMap<>();
      links.forEach((pool, link) -> read.put(pool, link.read()));
      return read;
    }
  }
}
