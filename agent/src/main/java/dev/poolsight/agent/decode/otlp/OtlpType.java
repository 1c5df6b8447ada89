package dev.poolsight.agent.decode.otlp;

/** The kinds of OTLP metric, with their member names in JSON. */
enum OtlpType {
  GAUGE("gauge"),
  SUM("sum"),
  HISTOGRAM("histogram"),
  EXPONENTIAL_HISTOGRAM("exponentialHistogram"),
  SUMMARY("summary");

  final String member;

  OtlpType(String member) {
    this.member = member;
  }

  boolean isNumber() {
    return this == GAUGE || this == SUM;
  }
}
