# kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - agent.yaml
  # These two need the Prometheus Operator.
  - service-monitor.yaml
  - prometheus-rule.yaml
images:
  # Set newName to the repository that you pushed the image to.
  - {name: poolsight, newTag: 0.1.0}
configMapGenerator:
  - name: poolsight-config
    files: [poolsight.yaml]
  - name: poolsight-kafka
    literals:
      - BOOTSTRAP_SERVERS=kafka:9092
      - TOPICS=otlp_metrics
