apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: poolsight
  labels: {app.kubernetes.io/name: poolsight}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: poolsight}
  endpoints:
    - port: http
      path: /metrics
      interval: 15s
      authorization:
        credentials: {name: poolsight, key: token}
