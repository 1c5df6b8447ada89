package dev.poolsight.agent.decode;

/** The wire formats that can be decoded. */
public enum Format {
  OTLP_PROTOBUF,
  OTLP_JSON,
  PROMETHEUS_TEXT,
  OPENMETRICS,
  INFLUX_LINE,
  TELEGRAF_JSON,
  KAFKA_ADAPTER_JSON,
  VECTOR_JSON,
  METRICBEAT_JSON,
  REMOTE_WRITE
}
