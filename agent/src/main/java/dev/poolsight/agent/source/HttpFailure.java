package dev.poolsight.agent.source;

/** A request that got no usable answer. The message is a sentence for the user, free of secrets. */
final class HttpFailure extends Exception {
  private static final long serialVersionUID = 1;

  private final boolean tooMuch;

  HttpFailure(HttpUrl address, String reason, boolean tooMuch) {
    super("Cannot read " + address + ": " + reason + ".");
    this.tooMuch = tooMuch;
  }

  /** Whether asking for less may help. */
  boolean isTooMuch() {
    return tooMuch;
  }
}
