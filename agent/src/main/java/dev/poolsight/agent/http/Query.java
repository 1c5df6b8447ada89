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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.util.UrlEncoded;
import org.jspecify.annotations.Nullable;

/**
 * A request's parameters, read strictly. Skipping one that is misspelt or malformed would answer a
 * question that nobody asked.
 */
record Query(Map<String, List<String>> parameters) {
  static final int MAX_POOLS = 64;
  static final String SET_IN = "set_in";
  static final String REPLICAS_IN = "replicas_in";

  /** OpenAPI's deepObject style, in which a service's name needs no separator of its own. */
  private static final Pattern IN_SERVICE =
      Pattern.compile("(" + SET_IN + "|" + REPLICAS_IN + ")\\[(.+)]", Pattern.DOTALL);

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
      Matcher keyed = IN_SERVICE.matcher(name);
      if (!List.of(names).contains(keyed.matches() ? keyed.group(1) : name)) {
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
        sizes("set"),
        replicas == null ? null : count("replicas", replicas),
        load == null ? null : load(load),
        Endpoints.parse(parameters.getOrDefault("mix", List.of())));
  }

  /** What is asked of services by name. */
  Map<String, WhatIf> byService() {
    Map<String, WhatIf> asked = new HashMap<>();
    int changes = 0;
    for (Map.Entry<String, List<String>> parameter : parameters.entrySet()) {
      String name = parameter.getKey();
      Matcher keyed = IN_SERVICE.matcher(name);
      if (name.equals(SET_IN) || name.equals(REPLICAS_IN)) {
        throw new BadInputException("Name the service: " + name + "[SERVICE]=...");
      } else if (keyed.matches()) {
        changes += parameter.getValue().size();
        if (changes > MAX_POOLS) {
          throw new BadInputException("Make at most " + MAX_POOLS + " changes in other services.");
        }
        WhatIf own =
            keyed.group(1).equals(SET_IN)
                ? new WhatIf(sizes(name), null, null)
                : new WhatIf(Map.of(), count(name, String.valueOf(single(name))), null);
        asked.merge(keyed.group(2), own, WhatIf::and);
      }
    }
    return asked;
  }

  private Map<String, Integer> sizes(String name) {
    List<String> settings = parameters.getOrDefault(name, List.of());
    if (settings.size() > MAX_POOLS) {
      throw new BadInputException("Resize at most " + MAX_POOLS + " pools in one question.");
    }
    Map<String, Integer> sizes = new HashMap<>();
    for (String setting : settings) {
      int split = setting.lastIndexOf('='); // A pool's name may hold one too.
      if (split < 1) {
        throw new BadInputException("'" + name + "' takes POOL=SIZE, not '" + setting + "'.");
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
