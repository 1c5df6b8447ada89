package dev.poolsight.agent.advise;

/** What a smaller pool is for. No size is advised below the present one without one of these. */
public enum Benefit {
  BUDGET("keep within its database's connection budget"),
  MAXIMUM("keep within its configured max_size"),
  CONTENTION("relieve the contention that was seen beneath it"),
  PIPELINE("keep the pipeline from collapsing under overload"),
  UNUSED("free connections that stood unused, keeping enough for a fivefold slowdown at the peak");

  private final String purpose;

  Benefit(String purpose) {
    this.purpose = purpose;
  }

  /** The words after "to". */
  public String purpose() {
    return purpose;
  }
}
