package dev.poolsight.agent.decode;

import dev.poolsight.agent.decode.otlp.OtlpProtobuf;
import dev.poolsight.agent.decode.prometheus.RemoteWrite;
import dev.poolsight.agent.decode.wire.Bytes;
import dev.poolsight.agent.decode.wire.Compression;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Encodings;
import dev.poolsight.agent.decode.wire.Limits;
import dev.poolsight.agent.decode.wire.ProtoReader;
import org.jspecify.annotations.Nullable;

/**
 * Detects the format of each record and decodes it. It keeps caches, so use one for each thread.
 */
public final class Decoders {
  private static final DumpMarks NO_MARKS = new DumpMarks() {};

  private final Emitter out = new Emitter();
  private final TextDecoder text = new TextDecoder(out);
  private final OtlpProtobuf otlp = new OtlpProtobuf(out);
  private final RemoteWrite remoteWrite = new RemoteWrite(out);

  /**
   * Hands the record's wanted samples to the sink, and tells it of each line or point that is bad.
   *
   * @param fallbackTimeMillis the time of samples that carry none
   * @throws UndecodableException if nothing in the record is of use; the sink then heard nothing
   */
  public Format decode(byte[] record, long fallbackTimeMillis, SampleSink sink) {
    if (record.length > Limits.RECORD_BYTES) {
      throw DropCause.TOO_LARGE.fault("larger than " + Limits.RECORD_SIZE);
    }
    out.redirect(sink, fallbackTimeMillis);
    byte[] plain = Compression.isMarked(record) ? Compression.expand(record) : record;
    // Protobuf starts with the byte of a newline, so the first byte alone decides nothing.
    if (Bytes.isText(plain, 0)) {
      return text(plain);
    }
    Format format = protobuf(plain);
    if (format != null) {
      return format;
    }
    byte[] block = Compression.expandSnappy(plain);
    if (block != null) {
      format = protobuf(block);
      return format != null ? format : text(block);
    }
    byte[] utf8 = Encodings.toUtf8(plain);
    // Text survives a stray control character, but any long run of noise has a line like "a 1".
    if (Bytes.isText(utf8, 1 + Math.min(utf8.length, Bytes.SNIFFED_BYTES) / 50)) {
      return text(utf8);
    }
    throw plain[0] == '\n'
        ? ProtoReader.malformed()
        : DropCause.UNKNOWN_FORMAT.fault("binary data of no known format");
  }

  private @Nullable Format protobuf(byte[] bytes) {
    Format format = protobufFormat(bytes);
    if (format == Format.OTLP_PROTOBUF) {
      otlp.decode(bytes, 0, bytes.length);
    } else if (format == Format.REMOTE_WRITE) {
      remoteWrite.decode(bytes, 0, bytes.length);
    }
    return format;
  }

  private static @Nullable Format protobufFormat(byte[] bytes) {
    if (bytes.length == 0
        || (bytes[0] != RemoteWrite.V1_SERIES
            && bytes[0] != RemoteWrite.V1_METADATA
            && bytes[0] != RemoteWrite.V2_SYMBOL)) {
      return null;
    }
    try {
      ProtoReader request = new ProtoReader(bytes, 0, bytes.length);
      request.next();
      if (request.tag() == RemoteWrite.V1_SERIES && !RemoteWrite.isSeries(request)) {
        return OtlpProtobuf.isResourceMetrics(request) ? Format.OTLP_PROTOBUF : null;
      }
      // A snappy block can start with any byte, so the rest has to fit too.
      while (request.next()) {
        if ((request.tag() & 7) != ProtoReader.BYTES) {
          return null;
        }
      }
      return Format.REMOTE_WRITE;
    } catch (UndecodableException e) {
      return null;
    }
  }

  private Format text(byte[] bytes) {
    int end = bytes.length;
    while (end > 0 && (bytes[end - 1] == '\n' || Bytes.isBlank(bytes[end - 1]))) {
      end--;
    }
    text.begin(Bytes.is(bytes, Math.max(0, end - "# EOF".length()), end, "# EOF"), NO_MARKS);
    text.decode(bytes, 0, bytes.length, false);
    return text.end();
  }
}
