package dev.poolsight.agent.decode.wire;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.poolsight.agent.decode.UndecodableException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyError;

/** Undoes gzip, zstd and snappy, within the limit on a record's size. */
public final class Compression {
  private static final String GZIP_MAGIC = "\u001f\u008b";
  private static final String ZSTD_MAGIC = "(\u00b5/\u00fd";
  private static final int BUFFER_BYTES = 1 << 16;

  private Compression() {}

  /** Whether the bytes start with the magic number of gzip or zstd. */
  public static boolean isMarked(byte[] head) {
    return isGzip(head) || Bytes.startsWith(head, 0, head.length, ZSTD_MAGIC);
  }

  /** Expands a stream whose first bytes are marked. */
  public static InputStream open(byte[] head, InputStream in) throws IOException {
    try {
      return isGzip(head) ? new GZIPInputStream(in, BUFFER_BYTES) : Zstd.open(in);
    } catch (LinkageError e) {
      throw noNativeCode("zstd");
    }
  }

  public static byte[] expand(byte[] marked) {
    try (InputStream in = open(marked, new ByteArrayInputStream(marked))) {
      byte[] plain = in.readNBytes(Limits.RECORD_BYTES);
      if (in.read() >= 0) {
        throw expandsTooFar();
      }
      return plain;
    } catch (IOException e) {
      throw DropCause.BAD_COMPRESSION.fault("damaged or cut-off gzip or zstd");
    }
  }

  /** The content of a snappy block, or null if it is none. A block has no magic number. */
  public static byte @Nullable [] expandSnappy(byte[] block) {
    try {
      if (!Snappy.isValidCompressedBuffer(block)) {
        return null;
      }
      if (Integer.compareUnsigned(Snappy.uncompressedLength(block), Limits.RECORD_BYTES) > 0) {
        throw expandsTooFar();
      }
      return Snappy.uncompress(block);
    } catch (IOException e) {
      return null;
    } catch (SnappyError | LinkageError e) {
      throw noNativeCode("snappy");
    }
  }

  private static boolean isGzip(byte[] head) {
    return Bytes.startsWith(head, 0, head.length, GZIP_MAGIC);
  }

  /** Any binary junk is tried as snappy, and must not stop a stream that never needed it. */
  private static UndecodableException noNativeCode(String library) {
    return DropCause.BAD_COMPRESSION.fault(
        library + " cannot be loaded; java.io.tmpdir must be writable and allow execution");
  }

  private static UndecodableException expandsTooFar() {
    return DropCause.TOO_LARGE.fault("expands to over " + Limits.RECORD_SIZE);
  }

  /** Keeps the library from being loaded until it is needed. */
  private static final class Zstd {
    static InputStream open(InputStream in) throws IOException {
      return new ZstdInputStreamNoFinalizer(in);
    }
  }
}
