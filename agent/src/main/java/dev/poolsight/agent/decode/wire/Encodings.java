package dev.poolsight.agent.decode.wire;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Turns UTF-16, which PowerShell's {@code >} writes, and UTF-32 into UTF-8. */
public final class Encodings {
  public static final String UTF8_MARK = "\u00ef\u00bb\u00bf";

  private Encodings() {}

  /** The encoding, by its byte-order mark or else its zeros, if it is wider than UTF-8. */
  public static @Nullable Charset wideCharset(byte[] head) {
    if (startsWith(head, "\u00ff\u00fe\0\0") || isWideAscii(head, 4, 0)) {
      return Charset.forName("UTF-32LE");
    }
    if (startsWith(head, "\0\0\u00fe\u00ff\0") || isWideAscii(head, 4, 3)) {
      return Charset.forName("UTF-32BE");
    }
    if (startsWith(head, "\u00ff\u00fe") || isWideAscii(head, 2, 0)) {
      return UTF_16LE;
    }
    return startsWith(head, "\u00fe\u00ff") || isWideAscii(head, 2, 1) ? UTF_16BE : null;
  }

  public static byte[] toUtf8(byte[] text) {
    Charset charset = wideCharset(text);
    return charset == null ? text : new String(text, charset).getBytes(UTF_8);
  }

  public static InputStream toUtf8(InputStream in, Charset charset) {
    return new Transcoder(new InputStreamReader(in, charset));
  }

  private static boolean startsWith(byte[] head, String mark) {
    return Bytes.startsWith(head, 0, head.length, mark);
  }

  private static boolean isWideAscii(byte[] head, int width, int lowByte) {
    int length = 4 * width;
    if (head.length < length) {
      return false;
    }
    for (int i = 0; i < length; i++) {
      if (i % width == lowByte ? head[i] <= 0 : head[i] != 0) {
        return false;
      }
    }
    return true;
  }

  private static final class Transcoder extends InputStream {
    private final Reader reader;
    private final char[] chars = new char[8192];
    private ByteBuffer ready = ByteBuffer.allocate(0);

    Transcoder(Reader reader) {
      this.reader = reader;
    }

    @Override
    public int read() throws IOException {
      return fill() ? ready.get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (length > 0 && !fill()) {
        return -1;
      }
      int count = Math.min(length, ready.remaining());
      ready.get(into, offset, count);
      return count;
    }

    private boolean fill() throws IOException {
      if (!ready.hasRemaining()) {
        int count = reader.read(chars, 0, chars.length - 1);
        if (count < 0) {
          return false;
        }
        if (Character.isHighSurrogate(chars[count - 1])) {
          count += Math.max(0, reader.read(chars, count, 1));
        }
        ready = ByteBuffer.wrap(new String(chars, 0, count).getBytes(UTF_8));
      }
      return true;
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
