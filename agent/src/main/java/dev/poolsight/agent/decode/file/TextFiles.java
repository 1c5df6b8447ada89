package dev.poolsight.agent.decode.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.Bytes;
import dev.poolsight.agent.decode.wire.Limits;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Opens files as people save them, and says in one line why one cannot be read. */
public final class TextFiles {
  private TextFiles() {}

  /**
   * The text of a small file, such as a config or a model, with plain line ends. It may be
   * compressed, in UTF-8, UTF-16 or UTF-32, and under HTTP headers. A dash means standard input.
   */
  public static String read(Path path) {
    try (InputStream in = open(path);
        SavedStream saved = new SavedStream(in)) {
      byte[] bytes = saved.content().readNBytes(Limits.RECORD_BYTES + 1);
      if (bytes.length > Limits.RECORD_BYTES) {
        throw unreadable(path, "it is larger than " + Limits.RECORD_SIZE);
      }
      if (saved.isCutOff()) {
        throw unreadable(path, "its compressed data is cut off or damaged");
      }
      String text = utf8(path, bytes).replace("\r\n", "\n").replace('\r', '\n');
      int start = 0;
      while (text.startsWith("\uFEFF", start)) {
        start++;
      }
      return body(path, text.substring(start));
    } catch (IOException e) {
      throw unreadable(path, e);
    } catch (UndecodableException e) {
      throw unreadable(path, e.getMessage());
    }
  }

  /** The raw bytes of a file, or of standard input for a dash. */
  public static InputStream open(Path path) throws IOException {
    if (!isStandardInput(path)) {
      return Files.newInputStream(path);
    }
    return new FilterInputStream(System.in) {
      @Override
      public void close() {}
    };
  }

  public static boolean isStandardInput(Path path) {
    return path.toString().equals("-");
  }

  public static BadInputException unreadable(Path path, IOException cause) {
    String reason;
    if (cause instanceof NoSuchFileException) {
      reason = "there is no such file";
    } else if (cause instanceof AccessDeniedException) {
      reason = "permission is denied";
    } else if (Files.isDirectory(path)) {
      reason = "it is a directory; name the files in it";
    } else {
      reason = cause.getMessage() == null ? "it ends too soon" : cause.getMessage();
    }
    return unreadable(path, reason);
  }

  public static BadInputException unreadable(Path path, String reason) {
    String name = isStandardInput(path) ? "standard input" : Printable.of(path.toString());
    return new BadInputException("Cannot read " + name + ": " + reason + ".");
  }

  /** A legacy code page cannot be told from another, and a wrong guess would change names. */
  private static String utf8(Path path, byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    boolean malformed = UTF_8.newDecoder().decode(in, text, true).isError();
    text.flip();
    if (malformed) {
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      throw unreadable(path, "line " + line + " is not UTF-8; save the file as UTF-8");
    }
    return text.toString();
  }

  private static String body(Path path, String saved) {
    int start = 0;
    while (saved.startsWith("HTTP/", start)) {
      int end = saved.indexOf("\n\n", start);
      if (end < 0) {
        throw unreadable(path, "it holds HTTP headers and nothing else");
      }
      String status = saved.substring(start, saved.indexOf('\n', start));
      if (status.matches("\\S+ [45].*")) {
        throw unreadable(path, "it holds the HTTP error " + Bytes.quote(status));
      }
      start = end + 2;
    }
    return saved.substring(start);
  }
}
