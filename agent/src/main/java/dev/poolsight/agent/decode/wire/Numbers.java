package dev.poolsight.agent.decode.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.decode.UndecodableException;
import java.util.Locale;

/** Numbers as the text formats spell them. */
public final class Numbers {
  private static final int MAX_CHARS = 400;
  private static final long EXACT_INTEGERS = 1L << 53;
  private static final double[] EXACT_POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

  private Numbers() {}

  /** A JSON number, which may be written as a string. Null is how some write NaN. */
  public static double number(JsonNode node) {
    if (node.isNumber()) {
      return node.doubleValue();
    }
    return node.isNull() ? Double.NaN : parse(node.asText());
  }

  public static double parse(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return parse(bytes, 0, bytes.length);
  }

  /**
   * Clinger's fast path: when the digits and the power of ten are both exact as doubles, one
   * multiplication or division rounds correctly. Other numbers take the library's path.
   */
  public static double parse(byte[] bytes, int from, int to) {
    long digits = 0;
    int point = -1;
    int at = from;
    for (; at < to && digits < EXACT_INTEGERS; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
      } else if (bytes[at] == '.' && point < 0) {
        point = at;
      } else {
        break;
      }
    }
    if (at == from || point == from || digits >= EXACT_INTEGERS) {
      return parseAnyOther(bytes, from, to);
    }
    long power = point < 0 ? 0 : point + 1L - at;
    if (at < to) {
      long exponent = (bytes[at] | 0x20) == 'e' ? wholeNumber(bytes, at + 1, to) : -1;
      if (exponent < 0) {
        return parseAnyOther(bytes, from, to);
      }
      power += exponent;
    }
    if (power <= -EXACT_POWERS.length || power >= EXACT_POWERS.length) {
      return parseAnyOther(bytes, from, to);
    }
    return power < 0
        ? (double) digits / EXACT_POWERS[(int) -power]
        : (double) digits * EXACT_POWERS[(int) power];
  }

  /** The value of up to 19 plain digits, or a negative number if the range holds anything else. */
  public static long wholeNumber(byte[] bytes, int from, int to) {
    if (to == from || to - from > 19) {
      return -1;
    }
    long value = 0;
    for (int at = from; at < to; at++) {
      int digit = bytes[at] - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }

  /** A bucket bound or a quantile as a label value. */
  static String label(double value) {
    return value == Double.POSITIVE_INFINITY ? "+Inf" : Double.toString(value);
  }

  private static double parseAnyOther(byte[] bytes, int from, int to) {
    if (to == from || to - from > MAX_CHARS) {
      throw notANumber(bytes, from, to);
    }
    for (int at = from; at < to; at++) {
      // Java would also read "1d", "1f" and hexadecimal.
      if ("0123456789.eE+-".indexOf(bytes[at]) < 0) {
        return switch (Bytes.text(bytes, from, to).toLowerCase(Locale.ROOT)) {
          case "nan" -> Double.NaN;
          case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
          case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
          default -> throw notANumber(bytes, from, to);
        };
      }
    }
    try {
      return Double.parseDouble(Bytes.text(bytes, from, to));
    } catch (NumberFormatException e) {
      throw notANumber(bytes, from, to);
    }
  }

  private static UndecodableException notANumber(byte[] bytes, int from, int to) {
    return DropCause.BAD_VALUE.fault(Bytes.quote(bytes, from, to) + " is not a number");
  }
}
