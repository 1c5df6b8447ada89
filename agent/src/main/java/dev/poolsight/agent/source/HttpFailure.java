package dev.poolsight.agent.source;

/** A request that got no usable answer. The message is a sentence for the user, free of secrets. */
final class HttpFailure extends Exception {
  private static final long serialVersionUID = 1;

  private final String sentence;
  private final boolean tooMuch;

  HttpFailure(Address address, String reason, boolean tooMuch) {
    this.sentence = "Cannot read " + address + ": " + reason + ".";
    this.tooMuch = tooMuch;
  }

  /** Whether asking for less may help. */
  boolean isTooMuch() {
    return tooMuch;
  }

  @Override
  public String getMessage() {
    return sentence;
  }
}
