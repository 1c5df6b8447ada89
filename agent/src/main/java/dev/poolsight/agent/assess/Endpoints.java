package dev.poolsight.agent.assess;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.model.Mix;
import dev.poolsight.analyzer.internal.model.RequestClass;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A service's endpoints by the names that people use, and questions about their shares. */
public final class Endpoints {
  /** Stands for the endpoints that are too many, or too cheap, to keep apart. */
  private static final String OTHER = "(other)";

  private static final Pattern METHOD = Pattern.compile("[A-Z_]+ (.+)");

  /** An endpoint's name may itself hold commas and equals signs. */
  private static final Pattern SHARE = Pattern.compile("\\G(.+?)=([^=,]*)(?:,|$)");

  /** Shares that people round, such as three of 0.33, may fall this far short of 1. */
  private static final double ROUNDING = 0.015;

  /** A sum of decimals may pass 1 by this much in binary. */
  private static final double PRECISION = 1e-9;

  private static final int MAX_NAMES_SHOWN = 50;

  private final List<RequestClass> classes;
  private final List<String> routes;

  public Endpoints(ServiceFit fit) {
    Mix mix = fit.mix();
    classes = mix == null ? List.of() : mix.classes();
    routes = classes.stream().map(Endpoints::route).toList();
  }

  /** The fit under a question's mix. One that it cannot have is a {@link BadInputException}. */
  public static ServiceFit under(ServiceFit fit, WhatIf whatIf) {
    return whatIf.mix().isEmpty() ? fit : fit.under(new Endpoints(fit).shares(whatIf.mix()));
  }

  /** In the order of the classes. The method is given only where a route has several. */
  public List<String> names() {
    return IntStream.range(0, routes.size())
        .mapToObj(
            c ->
                Collections.frequency(routes, routes.get(c)) > 1
                    ? classes.get(c).name()
                    : routes.get(c))
        .toList();
  }

  /**
   * Reads lists of ENDPOINT=SHARE. A share that is no number reads as NaN: like any other bad one,
   * it is refused once the endpoints are known, and can be listed.
   */
  public static Map<String, Double> parse(List<String> lists) {
    Map<String, Double> shares = new LinkedHashMap<>();
    for (String list : lists) {
      Matcher share = SHARE.matcher(list);
      int end = 0;
      for (; share.find(); end = share.end()) {
        if (shares.put(share.group(1).strip(), number(share.group(2))) != null) {
          throw new BadInputException("The mix gives " + share.group(1) + " two shares. Keep one.");
        }
      }
      if (end == 0 || end < list.length()) {
        throw new BadInputException(
            "The mix \"" + list + "\" is not ENDPOINT=SHARE,... as in /checkout=0.5,/browse=0.5.");
      }
    }
    return shares;
  }

  /**
   * The part of a question to several services that concerns this one.
   *
   * @throws BadInputException for an endpoint that none of them has
   */
  public Map<String, Double> partOf(Map<String, Double> asked, List<Endpoints> all) {
    Map<String, Double> own = new LinkedHashMap<>();
    asked.forEach(
        (name, share) -> {
          if (!matching(name).isEmpty()) {
            own.put(name, share);
          } else if (all.stream().allMatch(other -> other.matching(name).isEmpty())) {
            throw unknown(name, all.stream().flatMap(other -> other.names().stream()).toList());
          }
        });
    return own;
  }

  /** Every class's share. Those that are not named, or named together, keep their proportions. */
  private List<Double> shares(Map<String, Double> asked) {
    Double[] shares = new Double[classes.size()];
    double sum = 0;
    for (Map.Entry<String, Double> each : asked.entrySet()) {
      List<Integer> named = matching(each.getKey());
      double share = each.getValue();
      if (named.isEmpty()) {
        throw unknown(each.getKey(), names());
      } else if (!(share >= 0 && share <= 1)) {
        throw refusal(
            "The share of "
                + each.getKey()
                + " must be a number from 0 to 1"
                + (Double.isNaN(share) ? "" : ", not " + share),
            names());
      } else if (named.stream().anyMatch(c -> shares[c] != null)) {
        throw refusal(
            "The mix gives " + each.getKey() + " two shares, with its method and without", names());
      }
      divide(share, named, shares);
      sum += share;
    }
    List<Integer> rest =
        IntStream.range(0, shares.length).filter(c -> shares[c] == null).boxed().toList();
    String addUp =
        "The shares of "
            + String.join(", ", asked.keySet())
            + " add up to "
            + BigDecimal.valueOf(sum)
                .round(MathContext.DECIMAL32)
                .stripTrailingZeros()
                .toPlainString();
    if (sum > 1 + PRECISION) {
      throw refusal(addUp + ", which is over 1", names());
    } else if (rest.isEmpty() && sum < 1 - ROUNDING) {
      throw refusal(addUp + ", and no endpoint is left to take the rest", names());
    }
    divide(Math.max(0, 1 - sum), rest, shares);
    double total = rest.isEmpty() ? sum : 1;
    return Arrays.stream(shares).map(share -> share / total).toList();
  }

  private void divide(double share, List<Integer> among, Double[] shares) {
    double present = among.stream().mapToDouble(c -> classes.get(c).share()).sum();
    among.forEach(c -> shares[c] = share * classes.get(c).share() / present);
  }

  private List<Integer> matching(String name) {
    return IntStream.range(0, routes.size())
        .filter(c -> routes.get(c).equals(name) || classes.get(c).name().equals(name))
        .boxed()
        .toList();
  }

  private static String route(RequestClass of) {
    Matcher method = METHOD.matcher(of.name());
    return of.name().equals(ClassTotals.OTHER)
        ? OTHER
        : method.matches() ? method.group(1) : of.name();
  }

  private static double number(String text) {
    try {
      return new BigDecimal(text.strip()).doubleValue();
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private static BadInputException unknown(String name, List<String> known) {
    return refusal("There is no endpoint \"" + name + "\"", known);
  }

  private static BadInputException refusal(String problem, List<String> known) {
    List<String> sorted = known.stream().distinct().sorted().toList();
    return new BadInputException(
        problem
            + (sorted.isEmpty()
                ? ". No endpoints are known: that takes a request timer with a label for the route."
                : ". The known endpoints are: "
                    + String.join(", ", sorted.subList(0, Math.min(sorted.size(), MAX_NAMES_SHOWN)))
                    + (sorted.size() > MAX_NAMES_SHOWN ? " and more." : ".")));
  }
}
