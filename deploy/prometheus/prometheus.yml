global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [rules.yaml]

scrape_configs:
  # List every agent, never a load balancer: each exports only the services that it owns.
  - job_name: poolsight
    static_configs:
      - targets: ["poolsight:9470"]
