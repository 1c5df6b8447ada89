package dev.poolsight.agent.cli;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.assess.WhatIf;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Option;

/** The flags that ask "what if" of one service. Those that call it, or that it calls, follow. */
final class FleetOptions {
  private static final String WHOLE_NUMBER = "-?[0-9]{1,9}";

  @Option(
      names = "--set-in",
      arity = "2",
      hideParamSyntax = true,
      paramLabel = "SERVICE POOL=SIZE",
      description = "What if a pool of this service alone had this size?")
  private List<String> sizes = new ArrayList<>();

  @Option(
      names = "--replicas-in",
      arity = "2",
      hideParamSyntax = true,
      paramLabel = "SERVICE COUNT",
      description = "What if this service alone had this many replicas?")
  private List<String> replicas = new ArrayList<>();

  @Option(
      names = "--load-in",
      arity = "2",
      hideParamSyntax = true,
      paramLabel = "SERVICE PER_SECOND",
      description = "What if this load came to this service, and went on down its calls?")
  private List<String> load = new ArrayList<>();

  /** By service. At most one has a load. */
  Map<String, WhatIf> questions() {
    Map<String, WhatIf> asked = new TreeMap<>();
    byService(sizes)
        .forEach(
            (service, settings) ->
                asked.put(service, new WhatIf(sizes("--set-in " + service, settings), null, null)));
    byService(replicas)
        .forEach(
            (service, counts) ->
                asked.merge(
                    service, new WhatIf(Map.of(), count(service, counts), null), WhatIf::and));
    if (load.size() > 2) {
      throw new BadInputException("--load-in takes one service. Ask about the others in turn.");
    } else if (!load.isEmpty()) {
      asked.merge(load.get(0), WhatIf.AS_IT_IS.withLoad(perSecond()), WhatIf::and);
    }
    return asked;
  }

  boolean hasLoad() {
    return !load.isEmpty();
  }

  /** Reads the POOL=SIZE values of a flag. */
  static Map<String, Integer> sizes(String flag, List<String> settings) {
    Map<String, Integer> parsed = new LinkedHashMap<>();
    for (String setting : settings) {
      // A pool's name may itself hold an equals sign.
      int split = setting.lastIndexOf('=');
      if (split < 1 || !setting.substring(split + 1).matches(WHOLE_NUMBER)) {
        throw new BadInputException(
            "%s %s is not POOL=SIZE with a whole number, as in %s hikari=10."
                .formatted(flag, setting, flag));
      }
      String pool = setting.substring(0, split);
      if (parsed.put(pool, Integer.valueOf(setting.substring(split + 1))) != null) {
        throw new BadInputException(flag + " gives " + pool + " two sizes. Keep one.");
      }
    }
    return parsed;
  }

  private static int count(String service, List<String> counts) {
    if (counts.size() > 1) {
      throw new BadInputException("--replicas-in names " + service + " twice. Keep one.");
    } else if (!counts.get(0).matches(WHOLE_NUMBER)) {
      throw new BadInputException(
          "--replicas-in %s %s does not end in a whole number.".formatted(service, counts.get(0)));
    }
    return Integer.parseInt(counts.get(0));
  }

  private double perSecond() {
    try {
      return new BigDecimal(load.get(1)).doubleValue();
    } catch (NumberFormatException e) {
      throw new BadInputException(
          "--load-in " + String.join(" ", load) + " does not end in requests a second.", e);
    }
  }

  private static Map<String, List<String>> byService(List<String> pairs) {
    Map<String, List<String>> values = new LinkedHashMap<>();
    for (int i = 0; i < pairs.size(); i += 2) {
      values.computeIfAbsent(pairs.get(i), unused -> new ArrayList<>()).add(pairs.get(i + 1));
    }
    return values;
  }
}
