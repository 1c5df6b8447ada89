package dev.poolsight.agent.decode.file;

import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.decode.DumpMarks;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import dev.poolsight.agent.decode.TextDecoder;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.Bytes;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Limits;
import dev.poolsight.agent.decode.wire.ProtoReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Decodes a file of any length in bounded memory. It may be text, records that each follow a 4-byte
 * big-endian length, or bare protobuf. Samples that carry no time get {@link Sample#NO_TIME}.
 */
public final class StreamDecoder {
  /** Small enough to stay in the processor's cache between reading and decoding. */
  private static final int CHUNK_BYTES = 256 << 10;

  private final SampleSink sink;
  private final DumpMarks marks;
  private final Decoders records = new Decoders();
  private final Emitter out = new Emitter();
  private final TextDecoder text = new TextDecoder(out);
  private byte[] buffer = new byte[CHUNK_BYTES];

  public StreamDecoder(SampleSink sink, DumpMarks marks) {
    this.sink = sink;
    this.marks = marks;
    out.redirect(sink, Sample.NO_TIME);
  }

  /**
   * Reads the stream to its end and closes it.
   *
   * @throws UndecodableException if nothing in it is of use
   */
  public void decode(InputStream in) throws IOException {
    try (SavedStream saved = new SavedStream(in)) {
      byte[] head = saved.head();
      if (isFramed(head)) {
        frames(saved.content());
      } else if (!Bytes.isText(head, 0) && !hasTextLines(head)) {
        bare(saved.content());
      } else {
        lines(saved);
      }
      if (saved.isCutOff()) {
        drop(DropCause.CUT_OFF, "the compressed data is cut off or damaged; read as far as that");
      }
    }
  }

  private static boolean isFramed(byte[] head) {
    return head.length > 4 && head[0] >= 0 && head[0] < Limits.RECORD_BYTES >> 24;
  }

  /** Whether, despite stray control characters, it starts as Prometheus text does. */
  private static boolean hasTextLines(byte[] head) {
    return Bytes.startsWith(head, 0, head.length, "# HELP ")
        || Bytes.startsWith(head, 0, head.length, "# TYPE ");
  }

  private void frames(InputStream in) throws IOException {
    boolean anyGood = false;
    UndecodableException first = null;
    for (byte[] prefix = in.readNBytes(4); prefix.length > 0; prefix = in.readNBytes(4)) {
      int length = prefix.length < 4 ? 1 : ByteBuffer.wrap(prefix).getInt();
      boolean possible = length >= 0 && length <= Limits.RECORD_BYTES;
      byte[] record = in.readNBytes(possible ? length : 0);
      if (!possible || record.length < length) {
        drop(
            DropCause.CUT_OFF, "a record is cut off or its length is damaged; read as far as that");
        break;
      }
      try {
        marks.nextDump();
        records.decode(record, Sample.NO_TIME, sink);
        anyGood = true;
      } catch (UndecodableException e) {
        first = first == null ? e : first;
        out.drop(e);
      }
    }
    if (!anyGood) {
      throw first != null ? first : DropCause.UNKNOWN_FORMAT.fault("it holds no whole record");
    }
  }

  /** One record or, since joined protobuf messages are one message, a run of them. */
  private void bare(InputStream in) throws IOException {
    byte[] piece = in.readNBytes(Limits.RECORD_BYTES);
    while (piece.length == Limits.RECORD_BYTES && piece[0] == '\n') {
      int end = wholeFields(piece);
      if (end == 0) {
        throw DropCause.TOO_LARGE.fault("a record is over " + Limits.RECORD_SIZE);
      }
      records.decode(Arrays.copyOf(piece, end), Sample.NO_TIME, sink);
      ByteArrayOutputStream next = new ByteArrayOutputStream(Limits.RECORD_BYTES);
      next.write(piece, end, piece.length - end);
      next.writeBytes(in.readNBytes(end));
      if (next.size() == 0) {
        return;
      }
      piece = next.toByteArray();
    }
    if (in.read() >= 0) {
      throw DropCause.TOO_LARGE.fault(
          "it is neither text nor a record of at most " + Limits.RECORD_SIZE);
    }
    records.decode(piece, Sample.NO_TIME, sink);
  }

  private static int wholeFields(byte[] piece) {
    int end = 0;
    try {
      for (ProtoReader fields = new ProtoReader(piece, 0, piece.length); fields.next(); ) {
        end = fields.to();
      }
      return end;
    } catch (UndecodableException cutField) {
      return end;
    }
  }

  private void lines(SavedStream saved) throws IOException {
    InputStream in = saved.text();
    int length = in.readNBytes(buffer, 0, buffer.length);
    text.begin(hasEofLine(buffer, length), marks);
    while (length == buffer.length) {
      int used = text.decode(buffer, 0, Bytes.findLast(buffer, 0, length, '\n') + 1, true);
      if (used == 0 && length >= Limits.RECORD_BYTES) {
        text.fault(
            DropCause.TOO_LARGE.fault("a line or a JSON document is over " + Limits.RECORD_SIZE));
        while (length == buffer.length && Bytes.find(buffer, 0, length, '\n') == length) {
          length = in.readNBytes(buffer, 0, buffer.length);
        }
        used = Math.min(length, Bytes.find(buffer, 0, length, '\n') + 1);
      } else if (used == 0) {
        buffer = Arrays.copyOf(buffer, 2 * length);
      }
      length -= used;
      System.arraycopy(buffer, used, buffer, 0, length);
      length += in.readNBytes(buffer, length, buffer.length - length);
    }
    int whole = Bytes.findLast(buffer, 0, length, '\n') + 1;
    int used = text.decode(buffer, 0, whole, true);
    if (used < length) {
      boolean json = used < whole || "{[".indexOf(buffer[used]) >= 0;
      if (!json) {
        marks.unterminatedLine();
      }
      // JSON shows by itself whether it is whole.
      if (json || !saved.isCutOff()) {
        text.decode(buffer, used, length, false);
      }
    }
    text.end();
  }

  private static boolean hasEofLine(byte[] bytes, int length) {
    for (int at = 0; at < length; at = Bytes.find(bytes, at, length, '\n') + 1) {
      if (Bytes.startsWith(bytes, at, length, "# EOF")) {
        return true;
      }
    }
    return false;
  }

  private void drop(DropCause cause, String detail) {
    sink.dropped(cause.word(), detail);
  }
}
