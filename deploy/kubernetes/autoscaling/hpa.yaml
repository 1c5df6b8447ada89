# The same without KEDA. It needs prometheus-adapter, with the rule in prometheus-adapter.yaml.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: orders
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: orders}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: External
      external:
        metric:
          name: poolsight_recommended_replicas
          selector:
            matchLabels: {service_name: orders}
        # With a target of 1 for each pod, the value is the number of replicas.
        target: {type: AverageValue, averageValue: "1"}
