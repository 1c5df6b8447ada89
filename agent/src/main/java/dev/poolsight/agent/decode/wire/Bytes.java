package dev.poolsight.agent.decode.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.Printable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Searches in a range of raw bytes, from an index and up to but excluding another. */
public final class Bytes {
  public static final int SNIFFED_BYTES = 512;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final int QUOTED_BYTES = 120;

  private Bytes() {}

  /** Eight bytes, little-endian. */
  public static long word(byte[] bytes, int at) {
    return (long) WORDS.get(bytes, at);
  }

  /** The index of the first such character, or {@code to}. Looks at eight bytes at a time. */
  public static int find(byte[] bytes, int from, int to, char character) {
    long pattern = ONES * character;
    int at = from;
    for (; at < to - 7; at += 8) {
      long differences = word(bytes, at) ^ pattern;
      long zeros = (differences - ONES) & ~differences & HIGH_BITS;
      if (zeros != 0) {
        return at + (Long.numberOfTrailingZeros(zeros) >>> 3);
      }
    }
    while (at < to && bytes[at] != character) {
      at++;
    }
    return at;
  }

  /** The index of the first such character that no backslash escapes, or {@code to}. */
  public static int unescaped(byte[] bytes, int from, int to, char character) {
    int at = from;
    while (at < to && bytes[at] != character) {
      at += bytes[at] == '\\' ? 2 : 1;
    }
    return Math.min(at, to);
  }

  /** The index of the last such character, or {@code from - 1}. */
  public static int findLast(byte[] bytes, int from, int to, char character) {
    int at = to - 1;
    while (at >= from && bytes[at] != character) {
      at--;
    }
    return at;
  }

  /** Whether the range starts with the prefix, each of whose characters stands for one byte. */
  public static boolean startsWith(byte[] bytes, int from, int to, String prefix) {
    if (to - from < prefix.length()) {
      return false;
    }
    for (int i = 0; i < prefix.length(); i++) {
      if (bytes[from + i] != (byte) prefix.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  public static boolean is(byte[] bytes, int from, int to, String text) {
    return to - from == text.length() && startsWith(bytes, from, to, text);
  }

  public static boolean isBlank(byte b) {
    return b == ' ' || b == '\t' || b == '\r';
  }

  public static int skipBlanks(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && isBlank(bytes[at])) {
      at++;
    }
    return at;
  }

  public static int findBlank(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && !isBlank(bytes[at])) {
      at++;
    }
    return at;
  }

  /** The end of the range once trailing blanks are left off. */
  public static int trimEnd(byte[] bytes, int from, int to) {
    int end = to;
    while (end > from && isBlank(bytes[end - 1])) {
      end--;
    }
    return end;
  }

  /** Whether the first bytes hold at most so many control characters, as text would. */
  public static boolean isText(byte[] bytes, int allowed) {
    int count = 0;
    for (int at = 0; at < Math.min(bytes.length, SNIFFED_BYTES) && count <= allowed; at++) {
      byte b = bytes[at];
      if (b >= 0 && b < ' ' && b != '\n' && !isBlank(b)) {
        count++;
      }
    }
    return count <= allowed;
  }

  public static String text(byte[] bytes, int from, int to) {
    return new String(bytes, from, to - from, UTF_8);
  }

  /** The start of the range, safe to put in a log or on a terminal. */
  public static String quote(byte[] bytes, int from, int to) {
    int end = find(bytes, from, Math.min(to, from + QUOTED_BYTES), '\n');
    // Escapes make a control character six times as long.
    String printable = Printable.of(text(bytes, from, end));
    String shown = printable.substring(0, Math.min(printable.length(), QUOTED_BYTES));
    return "'" + shown + (end < to || shown.length() < printable.length() ? "...'" : "'");
  }

  public static String quote(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return quote(bytes, 0, bytes.length);
  }
}
