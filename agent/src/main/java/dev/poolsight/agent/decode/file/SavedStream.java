package dev.poolsight.agent.decode.file;

import dev.poolsight.agent.decode.wire.Bytes;
import dev.poolsight.agent.decode.wire.Compression;
import dev.poolsight.agent.decode.wire.Encodings;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;

/**
 * The content of a file as someone saved it: expanded if compressed, and in UTF-8 if it was wide
 * text. Where compressed data is cut off or damaged, the content ends and {@link #isCutOff} says
 * so.
 */
final class SavedStream implements Closeable {
  /** A file that was gzipped by the server and again by the user has two. */
  private static final int MAX_COMPRESSIONS = 2;

  private InputStream content;
  private byte[] head = new byte[0];
  private boolean cutOff;

  SavedStream(InputStream saved) throws IOException {
    content = peek(saved);
    for (int layer = 0; layer < MAX_COMPRESSIONS && Compression.isMarked(head); layer++) {
      content = peek(new UntilDamage(Compression.open(head, content)));
    }
    Charset charset = Encodings.wideCharset(head);
    if (charset != null) {
      content = peek(Encodings.toUtf8(content, charset));
    }
  }

  InputStream content() {
    return content;
  }

  /** The content as text: where lines end in a carriage return alone, that becomes a line feed. */
  InputStream text() {
    int end = head.length;
    if (Bytes.find(head, 0, end, '\n') < end || Bytes.find(head, 0, end, '\r') >= end - 1) {
      return content;
    }
    return new FilterInputStream(content) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = in.read(into, offset, length);
        for (int at = offset; at < offset + count; at++) {
          into[at] = into[at] == '\r' ? (byte) '\n' : into[at];
        }
        return count;
      }
    };
  }

  /** The first bytes of the content. */
  byte[] head() {
    return head;
  }

  boolean isCutOff() {
    return cutOff;
  }

  @Override
  public void close() throws IOException {
    content.close();
  }

  private InputStream peek(InputStream in) throws IOException {
    PushbackInputStream stream =
        new PushbackInputStream(in, Bytes.SNIFFED_BYTES) {
          // Told that nothing is available, as by a slow pipe, gzip ignores its later members.
          @Override
          public int available() {
            return 1;
          }
        };
    head = stream.readNBytes(Bytes.SNIFFED_BYTES);
    stream.unread(head);
    return stream;
  }

  private final class UntilDamage extends FilterInputStream {
    private boolean ended;

    UntilDamage(InputStream expanded) {
      super(expanded);
    }

    @Override
    public int read() {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
      try {
        return ended ? -1 : in.read(into, offset, length);
      } catch (IOException e) {
        ended = true;
        cutOff = true;
        return -1;
      }
    }
  }
}
