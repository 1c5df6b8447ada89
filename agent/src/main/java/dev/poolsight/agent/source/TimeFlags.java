package dev.poolsight.agent.source;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Durations and times as people type them. */
final class TimeFlags {
  private static final Pattern PART = Pattern.compile("(\\d{1,6}(?:\\.\\d{1,3})?)(ms|s|m|h|d)");

  private TimeFlags() {}

  static final class DurationConverter implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      Duration duration = duration(text);
      if (duration == null || duration.isZero()) {
        throw new TypeConversionException(
            "'" + Printable.brief(text) + "' is not a duration such as 30s, 2m or 1h30m");
      }
      return duration;
    }
  }

  /** A time with no zone is refused: the wrong hour would give a confident, wrong post-mortem. */
  static long timeMillis(String flag, String text, long nowMillis) {
    if (text.equals("now")) {
      return nowMillis;
    }
    Duration ago = duration(text.replaceFirst("^(now)?-", ""));
    if (ago != null) {
      return nowMillis - ago.toMillis();
    }
    if (text.matches("\\d{9,10}(\\.\\d+)?")) {
      return Math.round(Double.parseDouble(text) * 1000);
    }
    if (text.matches("\\d{13}")) {
      return Long.parseLong(text);
    }
    try {
      return OffsetDateTime.parse(text.replace(' ', 'T')).toInstant().toEpochMilli();
    } catch (DateTimeException | ArithmeticException e) {
      throw new BadInputException(
          String.format(
              "%s '%s' is not a time. Give one with its zone, as in 2026-03-01T14:00:00Z or"
                  + " 2026-03-01T15:00+01:00, seconds since 1970, or 30m for that long ago.",
              flag, Printable.brief(text)),
          e);
    }
  }

  /** As in "1:05". */
  static String clock(long millis) {
    long seconds = millis / 1000;
    return String.format(Locale.ROOT, "%d:%02d", seconds / 60, seconds % 60);
  }

  private static @Nullable Duration duration(String text) {
    Matcher part = PART.matcher(text);
    double millis = 0;
    int at = 0;
    while (part.region(at, text.length()).lookingAt()) {
      long unitMillis =
          switch (part.group(2)) {
            case "ms" -> 1;
            case "s" -> 1000;
            case "m" -> 60_000;
            case "h" -> 3_600_000;
            default -> 86_400_000;
          };
      millis += Double.parseDouble(part.group(1)) * (double) unitMillis;
      at = part.end();
    }
    return at > 0 && at == text.length() ? Duration.ofMillis(Math.round(millis)) : null;
  }
}
