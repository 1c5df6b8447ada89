# The alert rules refer to this uid. The dashboards let you choose any Prometheus data source.
apiVersion: 1
datasources:
  - name: Prometheus
    uid: poolsight-prometheus
    type: prometheus
    access: proxy
    url: $PROMETHEUS_URL
    jsonData: {timeInterval: 15s}
