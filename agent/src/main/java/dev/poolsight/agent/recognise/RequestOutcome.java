package dev.poolsight.agent.recognise;

/** What kind of requests one series of a request timer counts. */
enum RequestOutcome {
  SUCCESS(0),
  FAILURE(1),
  PROBE(2);

  /** Its place among the request timer's pairs of facts. */
  final int pair;

  RequestOutcome(int pair) {
    this.pair = pair;
  }
}
