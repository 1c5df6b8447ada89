# A whole stack to try, on loopback and without passwords:
#   docker compose -f deploy/compose.yaml up --build
# The page is at http://localhost:9470, Grafana at :3000 and Prometheus at :9090.
services:
  kafka:
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --create, --if-not-exists, --topic, otlp_metrics]
      interval: 15s
      timeout: 30s
      retries: 10

  sample:
    build: {context: .., dockerfile: deploy/Dockerfile, target: sample}
    command: [--bind, 0.0.0.0, --port, "8080"]

  collector:
    image: otel/opentelemetry-collector-contrib:0.135.0
    command: [--config=/etc/collector.yaml]
    volumes:
      - ./collector/collector.yaml:/etc/collector.yaml:ro
    ports: ["127.0.0.1:4317:4317", "127.0.0.1:4318:4318"]
    depends_on:
      kafka: {condition: service_healthy}

  poolsight:
    build: {context: .., dockerfile: deploy/Dockerfile, target: agent}
    command: [run, --bootstrap-servers, "kafka:9092", --topics, otlp_metrics, --bind, 0.0.0.0]
    ports: ["127.0.0.1:9470:9470"]
    mem_limit: 1g
    restart: on-failure
    depends_on:
      kafka: {condition: service_healthy}

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ./prometheus:/etc/prometheus:ro
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/poolsight/fleet.json
      PROMETHEUS_URL: http://prometheus:9090
    volumes:
      - ../grafana/provisioning:/etc/grafana/provisioning:ro
      - ../grafana/dashboards:/etc/grafana/poolsight:ro
    ports: ["127.0.0.1:3000:3000"]
