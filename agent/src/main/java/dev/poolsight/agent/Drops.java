package dev.poolsight.agent;

/** Where a stage reports input that it could not use. */
@FunctionalInterface
public interface Drops {
  /**
   * Counts one dropped record, line or point.
   *
   * @param cause a fixed snake_case word, safe as a metric label
   * @param detail for a person; may quote the input
   */
  void dropped(String cause, String detail);
}
