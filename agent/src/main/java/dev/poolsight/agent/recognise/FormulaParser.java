package dev.poolsight.agent.recognise;

import dev.poolsight.agent.config.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the formulas under {@code derive}. docs/pools.md lists the operators and functions. */
final class FormulaParser {
  private static final int MAX_LENGTH = 500;
  private static final String REPLICA = "replica.";
  private static final Pattern TOKEN =
      Pattern.compile("\\d+(?:\\.\\d+)?(?:e-?\\d+)?|[a-z_][\\w.]*|[<>=!]=|\\S");

  /** Binary operators, loosest first. */
  private static final List<Map<String, DoubleBinaryOperator>> OPERATORS =
      List.of(
          Map.of("or", (a, b) -> isTrue(a) || isTrue(b) ? 1 : truth(a, b, false)),
          Map.of("and", (a, b) -> a == 0 || b == 0 ? 0 : truth(a, b, true)),
          Map.of(
              "==", (a, b) -> truth(a, b, a == b),
              "!=", (a, b) -> truth(a, b, a != b),
              "<", (a, b) -> truth(a, b, a < b),
              "<=", (a, b) -> truth(a, b, a <= b),
              ">", (a, b) -> truth(a, b, a > b),
              ">=", (a, b) -> truth(a, b, a >= b)),
          Map.of("+", (a, b) -> a + b, "-", (a, b) -> a - b),
          Map.of("*", (a, b) -> a * b, "/", (a, b) -> b == 0 ? Double.NaN : a / b));

  private final List<String> tokens = new ArrayList<>();
  private final List<String> facts;
  private final Set<String> used;
  private int next;

  private FormulaParser(String text, List<String> facts, Set<String> used) {
    this.facts = facts;
    this.used = used;
    for (Matcher token = TOKEN.matcher(text); token.find(); ) {
      tokens.add(token.group());
    }
  }

  /** Parses a formula over the facts, given in slot order, and adds those it reads to a set. */
  static Formula parse(String text, List<String> facts, Set<String> used) {
    if (text.length() > MAX_LENGTH) {
      throw new IllegalArgumentException("split formulas over " + MAX_LENGTH + " characters");
    }
    FormulaParser parser = new FormulaParser(text, facts, used);
    Formula formula = parser.binary(0);
    if (parser.next < parser.tokens.size()) {
      throw new IllegalArgumentException("unexpected " + parser.peek());
    }
    return formula;
  }

  private static boolean isTrue(double value) {
    return value != 0 && !Double.isNaN(value);
  }

  private static double truth(double a, double b, boolean result) {
    return Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : result ? 1 : 0;
  }

  private Formula binary(int level) {
    if (level == OPERATORS.size()) {
      return atom();
    }
    Formula left = binary(level + 1);
    for (DoubleBinaryOperator operator = OPERATORS.get(level).get(peek());
        operator != null;
        operator = OPERATORS.get(level).get(peek())) {
      next++;
      left = left.combine(binary(level + 1), operator);
    }
    return left;
  }

  private Formula atom() {
    String token = take();
    if (token.equals("-")) {
      return atom().map(value -> -value);
    }
    if (token.equals("(")) {
      Formula inner = binary(0);
      expect(")");
      return inner;
    }
    if (token.charAt(0) >= '0' && token.charAt(0) <= '9') {
      return Formula.constant(Double.parseDouble(token));
    }
    return peek().equals("(") ? call(token) : name(token);
  }

  private Formula name(String name) {
    if (name.startsWith(REPLICA)) {
      int slot = find(name.substring(REPLICA.length()), Facts.MEASURE_NAMES);
      return (own, replica) -> replica.get(slot);
    }
    return switch (name) {
      case "infinity" -> Formula.constant(Double.POSITIVE_INFINITY);
      case "unknown" -> Formula.constant(Double.NaN);
      case "seconds" -> (own, replica) -> own.seconds();
      default -> {
        int slot = fact(name);
        yield (own, replica) -> own.get(slot);
      }
    };
  }

  private Formula call(String function) {
    expect("(");
    if (function.equals("series")) {
      int slot = fact(take());
      expect(")");
      return (own, replica) ->
          own.constant(own.seriesCount(slot) == 0 ? Double.NaN : own.seriesCount(slot));
    }
    if (function.equals("spread")) {
      int slot = fact(take());
      expect(")");
      return (own, replica) -> own.constant(own.spread(slot));
    }
    List<Formula> arguments = new ArrayList<>(List.of(binary(0)));
    while (peek().equals(",")) {
      next++;
      arguments.add(binary(0));
    }
    expect(")");
    Formula first = arguments.get(0);
    return switch (function.equals("first") ? function : function + "/" + arguments.size()) {
      case "first" -> Formula.first(arguments);
      case "if/3" -> Formula.choose(first, arguments.get(1), arguments.get(2));
      case "min/2" -> first.combine(arguments.get(1), Math::min);
      case "max/2" -> first.combine(arguments.get(1), Math::max);
      case "floor/1" -> first.map(Math::floor);
      case "ceil/1" -> first.map(Math::ceil);
      case "not/1" -> first.map(value -> truth(value, 0, value == 0));
      case "known/1" -> first.map(value -> Double.isNaN(value) ? 0 : 1);
      case "previous/1" -> first.previous();
      case "lowest/1" -> first.quantile(0);
      case "median/1" -> first.quantile(0.5);
      case "highest/1" -> first.quantile(1);
      default ->
          throw new IllegalArgumentException(
              "there is no function " + function + " of " + arguments.size() + " arguments");
    };
  }

  private int fact(String name) {
    used.add(name);
    return find(name, facts);
  }

  private static int find(String name, List<String> names) {
    if (!names.contains(name)) {
      String nearest = Spelling.nearest(name, names);
      throw new IllegalArgumentException(
          "there is no fact " + name + (nearest == null ? "" : "; the nearest is " + nearest));
    }
    return names.indexOf(name);
  }

  private String peek() {
    return next < tokens.size() ? tokens.get(next) : "";
  }

  private String take() {
    if (next == tokens.size()) {
      throw new IllegalArgumentException("the formula ends too soon");
    }
    return tokens.get(next++);
  }

  private void expect(String token) {
    if (!take().equals(token)) {
      throw new IllegalArgumentException("expected " + token + " before " + tokens.get(next - 1));
    }
  }
}
