# Request threads that borrow from a database pool and, now and then, from an HTTP client pool.
# Try: ./poolsight solve examples/models/nested.yaml --sweep database.size=5:40:5
model: nested
layers:
  - name: threads
    size: 200
    service_time: 0.005
  - name: database
    size: 10
    service_time: 0.02
    visits: 2
  - name: payments
    parent: threads
    size: 4
    service_time: 0.08
    visits: 0.1
