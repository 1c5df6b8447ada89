package dev.poolsight.agent.decode.wire;

/** What input may not exceed. Each is well above real use, and stated in docs/formats.md. */
public final class Limits {
  /** One record, line or JSON document, both before and after decompression. */
  public static final int RECORD_BYTES = 32 << 20;

  public static final String RECORD_SIZE = (RECORD_BYTES >> 20) + " MiB";
  public static final int LABELS = 256;
  public static final int NAME_BYTES = 1024;

  /** Longer values, such as command lines, are shortened and not refused. */
  public static final int LABEL_VALUE_CHARS = 1024;

  public static final int BUCKETS = 4096;
  public static final int JSON_DEPTH = 64;

  /** Values kept from one JSON document, and symbols in one remote-write request. */
  public static final int VALUES = 1_000_000;

  private Limits() {}
}
