package dev.poolsight.agent.decode.wire;

import dev.poolsight.agent.decode.UndecodableException;
import java.util.Locale;

/**
 * Why a record, line or point was dropped. The words are metric label values, so they are fixed.
 */
public enum DropCause {
  EMPTY,
  UNKNOWN_FORMAT,
  TOO_LARGE,
  TOO_DEEP,
  TOO_MANY_LABELS,
  BAD_COMPRESSION,
  BAD_PROTOBUF,
  BAD_JSON,
  BAD_LINE,
  BAD_POINT,
  BAD_VALUE,
  BAD_TIMESTAMP,
  NO_TEMPORALITY,
  UNSUPPORTED_TYPE,
  HTTP_ERROR,
  CUT_OFF;

  public UndecodableException fault(String detail) {
    return new UndecodableException(this, detail);
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
