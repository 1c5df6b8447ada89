package dev.poolsight.agent.decode;

import dev.poolsight.agent.decode.wire.DropCause;

/** Input that is of no use at all. Among the decoders it also carries the fault of one point. */
public final class UndecodableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final DropCause kind;
  private final String detail;

  public UndecodableException(DropCause cause, String detail) {
    // A topic full of junk must not cost a stack trace for each record.
    super(detail, null, false, false);
    this.kind = cause;
    this.detail = detail;
  }

  /** A fixed snake_case word, safe as a metric label. */
  public String reason() {
    return kind.word();
  }

  /** The same fault, with a quotation of where it lies. */
  public UndecodableException at(String quoted) {
    return new UndecodableException(kind, detail + ": " + quoted);
  }

  @Override
  public String getMessage() {
    return detail;
  }
}
