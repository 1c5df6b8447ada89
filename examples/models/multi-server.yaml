# One connection pool, and the size at which 99% of callers wait at most 10 ms.
# Try: ./poolsight solve examples/models/multi-server.yaml --sweep servers=9:16
model: multi-server
arrival_rate: 180
servers: 10
service_time: 0.05
wait_target: 0.01
wait_percentile: 99
