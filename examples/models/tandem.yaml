# Two executors on one core. The wide first stage starves the second under overload.
# Try: ./poolsight solve examples/models/tandem.yaml --sweep arrival_rate=50:250:25
model: tandem
arrival_rate: 150
cores: 1
stages:
  - name: decode
    size: 8
    service_time: 0.004
  - name: encode
    size: 2
    service_time: 0.006
