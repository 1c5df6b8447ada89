package dev.poolsight.agent.decode;

import java.util.Locale;

/**
 * Why a record, line or point was dropped. The words are metric label values, so they are fixed.
 */
enum Cause {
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

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
