# A front server and two back ends, each down for 5 s after a minute's running.
- name: as built
  model: unreliable
  jobs: 10
  routing: &routing
    - [0, 0.4, 0.6]
    - [1, 0, 0]
    - [1, 0, 0]
  servers: &servers
    - {name: front, service_rate: 600, mttf: 60, mttr: 5, unit_cost: 1}
    - {name: search, service_rate: 200, mttf: 60, mttr: 5, unit_cost: 3}
    - {name: store, service_rate: 300, mttf: 60, mttr: 5, unit_cost: 2}
- name: the cheapest rates for 500 per second
  model: unreliable
  jobs: 10
  routing: *routing
  servers: *servers
  goal: min-cost
  throughput: 500
