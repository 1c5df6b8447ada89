package dev.poolsight.agent.decode.wire;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.UndecodableException;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.util.regex.Pattern;

/** Timestamps, to milliseconds since 1970. */
public final class Timestamps {
  /** The year 5138. In seconds and in milliseconds, real times lie far to either side of this. */
  private static final long END_SECONDS = 100_000_000_000L;

  private static final long END_MILLIS = END_SECONDS * 1000;

  private static final Pattern BARE_OFFSET = Pattern.compile("([+-]\\d\\d)(\\d\\d)$");

  private Timestamps() {}

  public static long ofMillis(double millis) {
    if (!(millis >= 0 && millis < END_MILLIS)) {
      throw DropCause.BAD_TIMESTAMP.fault("a time is out of range");
    }
    return Math.round(millis);
  }

  /** OTLP's time, where zero means that there is none. */
  public static long ofNanos(long nanos) {
    return nanos == 0 ? Sample.NO_TIME : ofMillis((double) Math.floorDiv(nanos, 1_000_000));
  }

  /**
   * For formats whose unit is the sender's choice and is not sent. Between 1973 and 5138, seconds,
   * milliseconds, microseconds and nanoseconds cannot be mistaken for each other.
   */
  public static long ofAnyUnit(long time) {
    if (time < END_SECONDS) {
      return ofMillis(time * 1000.0);
    }
    return time < END_MILLIS ? time : time < END_MILLIS * 1000 ? time / 1000 : time / 1_000_000;
  }

  /**
   * Prometheus text counts whole milliseconds and OpenMetrics seconds. The mark that tells them
   * apart is the last line, which a cut or filtered file lacks, so a number that is a date of our
   * times in only one of the units is read in that unit.
   */
  public static long ofExposition(double time, boolean whole, boolean openMetrics) {
    boolean seconds = time < END_SECONDS && (openMetrics || !whole || (time >= 1e9 && time < 1e10));
    return ofMillis(seconds ? time * 1000 : time);
  }

  /** Also with a space before the time, or no colon in the offset, as custom layouts have. */
  public static long ofRfc3339(String text) {
    String strict = text.replace(' ', 'T');
    strict = text.endsWith("Z") ? strict : BARE_OFFSET.matcher(strict).replaceFirst("$1:$2");
    try {
      return ofMillis((double) OffsetDateTime.parse(strict).toInstant().toEpochMilli());
    } catch (DateTimeException | ArithmeticException e) {
      throw unreadable(Bytes.quote(text));
    }
  }

  public static UndecodableException unreadable(String quoted) {
    return DropCause.BAD_TIMESTAMP.fault(quoted + " is not a time");
  }
}
