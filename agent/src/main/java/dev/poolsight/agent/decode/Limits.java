package dev.poolsight.agent.decode;

/** What input may not exceed. Each is well above real use, and stated in docs/formats.md. */
final class Limits {
  /** One record, line or JSON document, both before and after decompression. */
  static final int RECORD_BYTES = 32 << 20;

  static final String RECORD_SIZE = (RECORD_BYTES >> 20) + " MiB";
  static final int LABELS = 256;
  static final int NAME_BYTES = 1024;

  /** Longer values, such as command lines, are shortened and not refused. */
  static final int LABEL_VALUE_CHARS = 1024;

  static final int BUCKETS = 4096;
  static final int JSON_DEPTH = 64;

  /** Values kept from one JSON document, and symbols in one remote-write request. */
  static final int VALUES = 1_000_000;

  private Limits() {}
}
