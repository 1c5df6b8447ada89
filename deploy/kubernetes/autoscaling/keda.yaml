# Scales the Deployment "orders" to the replicas that Poolsight recommends.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: orders
spec:
  scaleTargetRef: {name: orders}
  minReplicaCount: 2
  maxReplicaCount: 20
  triggers:
    - type: prometheus
      # With a threshold of 1, the value is the number of replicas.
      metricType: AverageValue
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        threshold: "1"
        # While the service is learning or stale there is no value, which must not read as 0.
        ignoreNullValues: "false"
        query: >-
          max(poolsight_recommended_replicas{service_name="orders"}
          unless on (service_name) poolsight_service_state{state="stale"})
