package dev.poolsight.agent.assess;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Numbers as a person reads them. */
public final class Formats {
  private static final int MAX_NAMES_SHOWN = 20;

  private static final MathContext THREE_DIGITS = new MathContext(3);

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("HH:mm:ss 'UTC'", Locale.ROOT).withZone(ZoneOffset.UTC);
  private static final DateTimeFormatter DATE_AND_TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm 'UTC'", Locale.ROOT).withZone(ZoneOffset.UTC);

  private Formats() {}

  /** A time of day, with its date once that is no longer obvious. */
  static String time(long millis, long nowMillis) {
    return (nowMillis - millis < TimeUnit.DAYS.toMillis(1) ? TIME : DATE_AND_TIME)
        .format(Instant.ofEpochMilli(millis));
  }

  /** Three significant digits, or the whole number if it is longer. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return "unknown";
    }
    if (Math.abs(value) >= 100) {
      // Grouped by hand: a report has dozens of numbers, and String.format is slow.
      StringBuilder digits = new StringBuilder(Long.toString(Math.abs(Math.round(value))));
      for (int i = digits.length() - 3; i > 0; i -= 3) {
        digits.insert(i, ',');
      }
      return value < 0 ? "-" + digits : digits.toString();
    }
    return new BigDecimal(value, THREE_DIGITS).stripTrailingZeros().toPlainString();
  }

  public static String percent(double ratio) {
    return (ratio > 0 && ratio < 0.01 ? "under 1" : Long.toString(Math.round(100 * ratio))) + "%";
  }

  public static String duration(double seconds) {
    if (seconds < 1) {
      return number(1000 * seconds) + " ms";
    }
    if (seconds < 120) {
      return number(seconds) + " s";
    }
    if (seconds < 7200) {
      return Math.round(seconds / 60) + " min";
    }
    return seconds < 172_800 ? number(seconds / 3600) + " h" : number(seconds / 86_400) + " days";
  }

  /** For the report: null for what is unknown, and no more digits than mean anything. */
  public static @Nullable Double known(double value) {
    return Double.isFinite(value) ? rounded(value) : null;
  }

  /** The same for a whole number. */
  public static @Nullable Integer knownCount(double value) {
    return Double.isFinite(value) ? (int) Math.round(value) : null;
  }

  public static double rounded(double value) {
    if (value == 0 || Math.abs(value) < 1e-12) {
      return 0;
    }
    double scale = Math.pow(10, Math.max(0, 4 - Math.floor(Math.log10(Math.abs(value)))));
    return Math.rint(value * scale) / scale;
  }

  /** Names with commas between, cut short if there are many. */
  public static String some(List<String> names) {
    return String.join(", ", names.subList(0, Math.min(names.size(), MAX_NAMES_SHOWN)))
        + (names.size() > MAX_NAMES_SHOWN ? " and more" : "");
  }

  /** Each %s takes the next value. A Double is written as {@link #number} writes it. */
  public static String fill(String pattern, Object... values) {
    StringBuilder text = new StringBuilder();
    int from = 0;
    for (Object value : values) {
      int mark = pattern.indexOf("%s", from);
      text.append(pattern, from, mark).append(value instanceof Double real ? number(real) : value);
      from = mark + 2;
    }
    return text.append(pattern, from, pattern.length()).toString();
  }
}
