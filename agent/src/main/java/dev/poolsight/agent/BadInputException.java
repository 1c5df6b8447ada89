package dev.poolsight.agent;

/** A fault that the user can mend. Its message is printed as one line, with no stack trace. */
public final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The message names the cause and says what to do. */
  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
