apiVersion: 1
providers:
  - name: Poolsight
    folder: Poolsight
    type: file
    options: {path: /etc/grafana/poolsight}
