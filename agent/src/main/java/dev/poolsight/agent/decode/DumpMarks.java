package dev.poolsight.agent.decode;

/** What a text file says about the scrapes in it, apart from their samples. */
public interface DumpMarks {
  /** What follows belongs to another scrape. */
  default void nextDump() {}

  /** The scrape that follows was served at this time, by its HTTP {@code Date} header. */
  default void servedAt(long timeMillis) {}

  /** What follows is the last line. It has no line end, so its value may have lost digits. */
  default void unterminatedLine() {}
}
