# OpenTelemetry Collector (contrib): takes OTLP, scrapes Prometheus endpoints, and writes to Kafka.
receivers:
  otlp:
    protocols:
      grpc: {endpoint: "0.0.0.0:4317"}
      http: {endpoint: "0.0.0.0:4318"}
  prometheus:
    config:
      scrape_configs:
        # The job's name names the service, unless a label such as `app` does. Each target is a replica.
        - job_name: orders
          scrape_interval: 10s
          metrics_path: /actuator/prometheus
          static_configs:
            - targets: ["sample:8080"]

processors:
  # Keeps each record well under Kafka's limit of 1 MB.
  batch: {send_batch_size: 1000, send_batch_max_size: 1000}

exporters:
  kafka:
    brokers: ["kafka:9092"]
    metrics: {topic: otlp_metrics, encoding: otlp_proto}
    # Keeps each replica's data in one partition.
    partition_metrics_by_resource_attributes: true
    producer: {compression: zstd}

service:
  pipelines:
    metrics:
      receivers: [otlp, prometheus]
      processors: [batch]
      exporters: [kafka]
