package dev.poolsight.benchmarks.scorecard;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A recording's {@code truth.json}: what the service really did, and its load tests. */
record Truth(JsonNode stated) {
  /** Load tests are good to about 5%, so a smaller gain than this is no gain. */
  private static final double CLEAR_GAIN_FACTOR = 1.1;

  /** One load test, of the service as recorded or with something changed. */
  record LoadTest(JsonNode stated) {
    double perSecond() {
      double first = stated.path("throughput_per_second").asDouble();
      return (first + stated.path("repeat").asDouble(first)) / 2;
    }

    /** Infinite where the test sent all that the service would take. */
    double offeredPerSecond() {
      return stated.path("offered_per_second").asDouble(Double.POSITIVE_INFINITY);
    }

    Map<String, Integer> sizes() {
      Map<String, Integer> sizes = new TreeMap<>();
      stated.path("resized").properties().forEach(e -> sizes.put(e.getKey(), e.getValue().asInt()));
      return sizes;
    }

    /** The flags that put the same question to {@code analyze}. */
    List<String> question() {
      List<String> flags = new ArrayList<>();
      sizes()
          .forEach(
              (target, size) -> {
                int slash = target.lastIndexOf('/');
                flags.addAll(
                    slash < 0 ? List.of("--set") : List.of("--set-in", target.substring(0, slash)));
                flags.add(target.substring(slash + 1) + "=" + size);
              });
      if (stated.has("mix")) {
        List<String> shares =
            stated.get("mix").properties().stream()
                .map(e -> e.getKey() + "=" + e.getValue().asText())
                .toList();
        flags.addAll(List.of("--mix", String.join(",", shares)));
      }
      if (stated.has("replicas")) {
        flags.addAll(List.of("--replicas", stated.get("replicas").asText()));
      }
      if (stated.has("offered_per_second")) {
        flags.addAll(List.of("--load", stated.get("offered_per_second").asText()));
      }
      return flags;
    }
  }

  String service() {
    return stated.path("service").asText();
  }

  List<LoadTest> loadTests() {
    List<LoadTest> tests = new ArrayList<>();
    stated.path("load_tests").forEach(test -> tests.add(new LoadTest(test)));
    return tests;
  }

  /** Only what metrics cannot tell, as a user would have to write it; mostly nothing. */
  String configYaml() {
    String stages = stated.path("work").path("stages").asText("").replaceAll(":[^,]*", "");
    return stages.isEmpty()
        ? ""
        : Sheet.format("services: [{name: %s, pipeline: [%s]}]", service(), stages);
  }

  /** Whether a report's {@code limit} is a right one, by its kind or by its pool's name. */
  boolean isLimit(JsonNode limit) {
    String owner = limit.path("service").asText(service());
    String prefix = owner.equals(service()) ? "" : owner + "/";
    String kind = limit.path("kind").asText();
    return limits().contains(prefix + kind)
        || (!kind.equals("downstream") && limits().contains(prefix + limit.path("pool").asText()));
  }

  /** As stated; else the pools whose growth helped; else the lock if there is one, or the cores. */
  List<String> limits() {
    if (stated.path("limit").isTextual()) {
      return List.of(stated.path("limit").asText());
    }
    List<String> right = new ArrayList<>();
    stated.path("limit").forEach(kind -> right.add(kind.asText()));
    if (!right.isEmpty()) {
      return right;
    }
    for (LoadTest test : loadTests()) {
      for (Map.Entry<String, Integer> size : test.sizes().entrySet()) {
        if (size.getValue() > stated.path("sizes").path(size.getKey()).asInt()
            && test.perSecond() > CLEAR_GAIN_FACTOR * loadTests().get(0).perSecond()) {
          right.add(size.getKey());
        }
      }
    }
    return right.isEmpty()
        ? List.of(stated.path("work").has("lockMs") ? "downstream" : "cpu")
        : right;
  }
}
