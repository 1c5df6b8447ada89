package dev.poolsight.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.assess.Endpoints;
import dev.poolsight.agent.assess.WhatIf;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.util.UrlEncoded;
import org.jspecify.annotations.Nullable;

/**
 * A request's parameters, read strictly. Skipping one that is misspelt or malformed would answer a
 * question that nobody asked.
 */
record Query(Map<String, List<String>> parameters) {
  static final int MAX_POOLS = 64;

  static Query parse(String text) {
    Map<String, List<String>> parameters = new LinkedHashMap<>();
    try {
      UrlEncoded.decodeTo(
          text,
          (name, value) -> parameters.computeIfAbsent(name, n -> new ArrayList<>()).add(value),
          UTF_8);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("'" + text + "' is not URL-encoded. Write % as %25.", e);
    }
    return new Query(parameters);
  }

  void allowOnly(String... names) {
    for (String name : parameters.keySet()) {
      if (!List.of(names).contains(name)) {
        String known = names.length == 0 ? "none" : String.join(", ", names);
        throw new BadInputException(
            "Unknown parameter '" + name + "'. This path takes: " + known + ".");
      }
    }
  }

  @Nullable String single(String name) {
    List<String> values = parameters.getOrDefault(name, List.of());
    if (values.size() > 1) {
      throw new BadInputException("Give '" + name + "' once only.");
    }
    return values.isEmpty() ? null : values.get(0);
  }

  WhatIf whatIf() {
    String replicas = single("replicas");
    String load = single("load");
    return new WhatIf(
        sizes(),
        replicas == null ? null : count("replicas", replicas),
        load == null ? null : load(load),
        Endpoints.parse(parameters.getOrDefault("mix", List.of())));
  }

  private Map<String, Integer> sizes() {
    List<String> settings = parameters.getOrDefault("set", List.of());
    if (settings.size() > MAX_POOLS) {
      throw new BadInputException("Resize at most " + MAX_POOLS + " pools in one question.");
    }
    Map<String, Integer> sizes = new HashMap<>();
    for (String setting : settings) {
      int split = setting.lastIndexOf('='); // A pool's name may hold one too.
      if (split < 1) {
        throw new BadInputException("'set' takes POOL=SIZE, not '" + setting + "'.");
      }
      String pool = setting.substring(0, split);
      if (sizes.put(pool, count("The size of " + pool, setting.substring(split + 1))) != null) {
        throw new BadInputException("Give the size of " + pool + " once only.");
      }
    }
    return sizes;
  }

  private static int count(String what, String text) {
    if (!text.matches("[0-9]{1,9}")) {
      throw new BadInputException(what + " must be a whole number, not '" + text + "'.");
    }
    return Integer.parseInt(text);
  }

  private static double load(String text) {
    try {
      return new BigDecimal(text).doubleValue();
    } catch (NumberFormatException e) {
      throw new BadInputException("load must be requests per second, not '" + text + "'.", e);
    }
  }
}
