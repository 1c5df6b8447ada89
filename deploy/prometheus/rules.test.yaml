# promtool test rules deploy/prometheus/rules.test.yaml
# Each service's name says why its alert fires or stays quiet.
rule_files: [rules.yaml]
evaluation_interval: 30s
tests:
  - name: saturation soon needs a forecast and present pressure
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="prod/near", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="prod/near"}'
        values: 0.9x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="prod/near", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="rising", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="rising"}'
        values: 0.6x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="rising", kind="cpu"}'
        values: 1x20
      - series: 'poolsight_time_to_saturation_seconds{job="poolsight", instance="a:9470", service_name="rising"}'
        values: 300x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="rising-from-idle", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="rising-from-idle"}'
        values: 0.1x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="rising-from-idle", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_time_to_saturation_seconds{job="poolsight", instance="a:9470", service_name="rising-from-idle"}'
        values: 300x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="at-risk-for-another-reason", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="at-risk-for-another-reason"}'
        values: 0.6x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="at-risk-for-another-reason", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="calm", state="ok"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="calm"}'
        values: 0.6x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="calm", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="silent"}'
        values: 0.9x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="silent", kind="hikari", pool="db"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 30s
        alertname: PoolsightSaturationSoon
        exp_alerts: []
      - eval_time: 2m
        alertname: PoolsightSaturationSoon
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: prod/near, origin: prod/near, severity: warning, kind: hikari, pool: db}
            exp_annotations:
              summary: prod/near is running out of capacity
              description: Load is 90% of saturation throughput. The limit is hikari at db.
              page_url: http://localhost:9470/?service=prod%2Fnear
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturationSoon.md
          - exp_labels: {job: poolsight, service_name: rising, origin: rising, severity: warning, kind: cpu}
            exp_annotations:
              summary: rising is running out of capacity
              description: Load is 60% of saturation throughput. The limit is cpu.
              page_url: http://localhost:9470/?service=rising
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturationSoon.md

  - name: a limit and a state that alternate still alert
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="balanced", state="at_risk"}'
        values: 1 stale 1 stale 1 stale 1 stale 1
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="balanced", state="saturated"}'
        values: _ 1 stale 1 stale 1 stale 1 stale
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="balanced"}'
        values: 0.9x8
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="balanced", kind="hikari", pool="db"}'
        values: 1 stale 1 stale 1 stale 1 stale 1
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="balanced", kind="cpu"}'
        values: _ 1 stale 1 stale 1 stale 1 stale
    alert_rule_test:
      - eval_time: 3m
        alertname: PoolsightSaturationSoon
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: balanced, origin: balanced, severity: warning, kind: hikari, pool: db}
            exp_annotations:
              summary: balanced is running out of capacity
              description: Load is 90% of saturation throughput. The limit is hikari at db.
              page_url: http://localhost:9470/?service=balanced
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturationSoon.md
          - exp_labels: {job: poolsight, service_name: balanced, origin: balanced, severity: warning, kind: cpu}
            exp_annotations:
              summary: balanced is running out of capacity
              description: Load is 90% of saturation throughput. The limit is cpu.
              page_url: http://localhost:9470/?service=balanced
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturationSoon.md

  - name: a slow scrape still alerts
    interval: 2m
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="near", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="near"}'
        values: 0.9x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="near", kind="hikari", pool="db"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 3m30s
        alertname: PoolsightSaturationSoon
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: near, origin: near, severity: warning, kind: hikari, pool: db}
            exp_annotations:
              summary: near is running out of capacity
              description: Load is 90% of saturation throughput. The limit is hikari at db.
              page_url: http://localhost:9470/?service=near
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturationSoon.md

  - name: saturated keeps firing while another agent takes over
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="moved", state="saturated"}'
        values: 1x4 stale
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="moved"}'
        values: 1.2x4 stale
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="moved", kind="downstream", pool="db"}'
        values: 1x4 stale
      - series: 'poolsight_service_state{job="poolsight", instance="b:9470", service_name="moved", state="saturated"}'
        values: _x4 1x10
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="b:9470", service_name="moved"}'
        values: _x4 1.2x10
      - series: 'poolsight_limit{job="poolsight", instance="b:9470", service_name="moved", kind="downstream", pool="db"}'
        values: _x4 1x10
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="near", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="near"}'
        values: 0.95x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="near", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="only-a-background-pool", state="saturated"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="only-a-background-pool"}'
        values: 0.3x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="only-a-background-pool", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="silent"}'
        values: 1.2x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="silent", kind="hikari", pool="db"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 30s
        alertname: PoolsightSaturated
        exp_alerts: []
      - eval_time: 2m
        alertname: PoolsightSaturated
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: moved, origin: moved, severity: critical, kind: downstream, pool: db}
            exp_annotations:
              summary: moved is saturated
              description: Load is 120% of saturation throughput. The limit is downstream at db.
              page_url: http://localhost:9470/?service=moved
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturated.md
      - eval_time: 2m30s
        alertname: PoolsightSaturated
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: moved, origin: moved, severity: critical, kind: downstream, pool: db}
            exp_annotations:
              summary: moved is saturated
              description: Load is 120% of saturation throughput. The limit is downstream at db.
              page_url: http://localhost:9470/?service=moved
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturated.md

  - name: queue unstable
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="growing", state="ok"}'
        values: 1x20
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="growing", pool="db"}'
        values: 0x20
      - series: 'poolsight_pool_waiting{job="poolsight", instance="a:9470", service_name="growing", pool="db"}'
        values: 5+5x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="queue-not-reported", state="ok"}'
        values: 1x20
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="queue-not-reported", pool="db"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="nobody-waits", state="ok"}'
        values: 1x20
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="nobody-waits", pool="db"}'
        values: 0x20
      - series: 'poolsight_pool_waiting{job="poolsight", instance="a:9470", service_name="nobody-waits", pool="db"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="brief", state="ok"}'
        values: 1x20
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="brief", pool="db"}'
        values: 0 0 1x18
      - series: 'poolsight_pool_waiting{job="poolsight", instance="a:9470", service_name="brief", pool="db"}'
        values: 3x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="silent", pool="db"}'
        values: 0x20
      - series: 'poolsight_pool_waiting{job="poolsight", instance="a:9470", service_name="silent", pool="db"}'
        values: 9x20
    alert_rule_test:
      - eval_time: 1m
        alertname: PoolsightQueueUnstable
        exp_alerts: []
      - eval_time: 3m
        alertname: PoolsightQueueUnstable
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: growing, severity: warning, pool: db}
            exp_annotations:
              summary: The queue for db of growing keeps growing
              description: Work reaches db faster than it completes. The page says whether the limit is this pool or beneath it.
              page_url: http://localhost:9470/?service=growing
              runbook_url: http://localhost:9470/runbooks/PoolsightQueueUnstable.md
          - exp_labels: {job: poolsight, service_name: queue-not-reported, severity: warning, pool: db}
            exp_annotations:
              summary: The queue for db of queue-not-reported keeps growing
              description: Work reaches db faster than it completes. The page says whether the limit is this pool or beneath it.
              page_url: http://localhost:9470/?service=queue-not-reported
              runbook_url: http://localhost:9470/runbooks/PoolsightQueueUnstable.md

  - name: pool stalled
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="stuck", state="saturated"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="stuck", code="stalled", severity="critical", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="no-database", state="learning"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="no-database", code="cannot_create", severity="critical", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="small", state="saturated"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="small", code="grow_pool", severity="critical", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="silent", code="stalled", severity="critical", pool="db"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 0s
        alertname: PoolsightPoolStalled
        exp_alerts: []
      - eval_time: 1m
        alertname: PoolsightPoolStalled
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: stuck, origin: stuck, severity: critical, pool: db, code: stalled}
            exp_annotations:
              summary: db of stuck has stalled
              description: Callers wait for db, and nothing completes.
              page_url: http://localhost:9470/?service=stuck
              runbook_url: http://localhost:9470/runbooks/PoolsightPoolStalled.md
          - exp_labels: {job: poolsight, service_name: no-database, origin: no-database, severity: critical, pool: db, code: cannot_create}
            exp_annotations:
              summary: db of no-database has stalled
              description: Callers wait for db, and it cannot open connections.
              page_url: http://localhost:9470/?service=no-database
              runbook_url: http://localhost:9470/runbooks/PoolsightPoolStalled.md

  - name: a stall needs no pool and no fit, and has several kinds
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="no-pool-no-fit", state="saturated"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="no-pool-no-fit", code="stalled", severity="critical"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="deadlocked", code="stalled", severity="critical", pool="db"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="deadlocked", code="deadlock_risk", severity="critical", pool="db"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="all-lost", code="leak", severity="critical", pool="db"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="slow-leak", code="leak", severity="warning", pool="db"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="might-deadlock", code="deadlock_risk", severity="warning", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="silent", code="stalled", severity="critical"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 0s
        alertname: PoolsightPoolStalled
        exp_alerts: []
      - eval_time: 1m
        alertname: PoolsightPoolStalled
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: no-pool-no-fit, origin: no-pool-no-fit, severity: critical, code: stalled}
            exp_annotations:
              summary: no-pool-no-fit has stalled
              description: Requests are held, and nothing completes.
              page_url: http://localhost:9470/?service=no-pool-no-fit
              runbook_url: http://localhost:9470/runbooks/PoolsightPoolStalled.md
          - exp_labels: {job: poolsight, service_name: deadlocked, origin: deadlocked, severity: critical, pool: db, code: stalled}
            exp_annotations:
              summary: db of deadlocked has stalled
              description: Callers wait for db, and nothing completes.
              page_url: http://localhost:9470/?service=deadlocked
              runbook_url: http://localhost:9470/runbooks/PoolsightPoolStalled.md
          - exp_labels: {job: poolsight, service_name: all-lost, origin: all-lost, severity: critical, pool: db, code: leak}
            exp_annotations:
              summary: db of all-lost has stalled
              description: Callers wait for db, and its slots are not given back.
              page_url: http://localhost:9470/?service=all-lost
              runbook_url: http://localhost:9470/runbooks/PoolsightPoolStalled.md

  - name: slowdown
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="coping", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="coping", code="slowdown", severity="warning", pool="db"}'
        values: 1x20
      - series: 'poolsight_finding_since_timestamp_seconds{job="poolsight", instance="a:9470", service_name="coping", code="slowdown", pool="db"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="overwhelmed", state="saturated"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="overwhelmed", code="slowdown", severity="critical", pool="db"}'
        values: 1x20
      - series: 'poolsight_finding_since_timestamp_seconds{job="poolsight", instance="a:9470", service_name="overwhelmed", code="slowdown", pool="db"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="slight", state="ok"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="slight", code="slowdown", severity="info", pool="db"}'
        values: 1x20
      - series: 'poolsight_finding_since_timestamp_seconds{job="poolsight", instance="a:9470", service_name="slight", code="slowdown", pool="db"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="brief", state="saturated"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="brief", code="slowdown", severity="critical", pool="db"}'
        values: 1 1 stale
      - series: 'poolsight_finding_since_timestamp_seconds{job="poolsight", instance="a:9470", service_name="brief", code="slowdown", pool="db"}'
        values: 0 0 stale
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="silent", code="slowdown", severity="warning", pool="db"}'
        values: 1x20
      - series: 'poolsight_finding_since_timestamp_seconds{job="poolsight", instance="a:9470", service_name="silent", code="slowdown", pool="db"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="only-busy", state="saturated"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 30s
        alertname: PoolsightSlowdown
        exp_alerts: []
      - eval_time: 3m
        alertname: PoolsightSlowdown
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: coping, origin: coping, severity: warning}
            exp_annotations:
              summary: coping has slowed down
              description: Its work began to take longer 3m 0s ago, and load is not the cause. The page says where. Look at what it calls.
              page_url: http://localhost:9470/?service=coping
              runbook_url: http://localhost:9470/runbooks/PoolsightSlowdown.md
          - exp_labels: {job: poolsight, service_name: overwhelmed, origin: overwhelmed, severity: warning}
            exp_annotations:
              summary: overwhelmed has slowed down
              description: Its work began to take longer 3m 0s ago, and load is not the cause. The page says where. Look at what it calls.
              page_url: http://localhost:9470/?service=overwhelmed
              runbook_url: http://localhost:9470/runbooks/PoolsightSlowdown.md
      - eval_time: 30s
        alertname: PoolsightSlowdownSaturated
        exp_alerts: []
      - eval_time: 3m
        alertname: PoolsightSlowdownSaturated
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: overwhelmed, origin: overwhelmed, severity: critical}
            exp_annotations:
              summary: overwhelmed has slowed down and cannot keep up
              description: Its work began to take longer 3m 0s ago, and load is not the cause. The page says where. Look at what it calls.
              page_url: http://localhost:9470/?service=overwhelmed
              runbook_url: http://localhost:9470/runbooks/PoolsightSlowdownSaturated.md

  - name: nothing asks for a resize or a roll-back during a slowdown or a stall
    interval: 1m
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="only-busy", state="saturated"}'
        values: 1x40
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="only-busy"}'
        values: 1.2x40
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="only-busy", kind="hikari", pool="db"}'
        values: 1x40
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="only-busy"}'
        values: 0.5x40
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="only-busy", pool="db"}'
        values: 0x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="only-busy", pool="db"}'
        values: 5x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="only-busy", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="only-busy", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="only-busy", pool="db"}'
        values: 1x40
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="slowed", state="saturated"}'
        values: 1x40
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="slowed"}'
        values: 1.2x40
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="slowed", kind="hikari", pool="db"}'
        values: 1x40
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="slowed"}'
        values: 0.5x40
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="slowed", pool="db"}'
        values: 0x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="slowed", pool="db"}'
        values: 5x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="slowed", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="slowed", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="slowed", pool="db"}'
        values: 1x40
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="slowed", code="slowdown", severity="critical", pool="db"}'
        values: 1x40
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="hung", state="saturated"}'
        values: 1x40
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="hung"}'
        values: 1.2x40
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="hung", kind="hikari", pool="db"}'
        values: 1x40
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="hung"}'
        values: 0.5x40
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="hung", pool="db"}'
        values: 0x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="hung", pool="db"}'
        values: 5x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="hung", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="hung", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="hung", pool="db"}'
        values: 1x40
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="hung", code="stalled", severity="critical"}'
        values: 1x40
    alert_rule_test:
      - eval_time: 35m
        alertname: PoolsightSaturationSoon
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: only-busy, origin: only-busy, severity: warning, kind: hikari, pool: db}
            exp_annotations:
              summary: only-busy is running out of capacity
              description: Load is 120% of saturation throughput. The limit is hikari at db.
              page_url: http://localhost:9470/?service=only-busy
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturationSoon.md
      - eval_time: 35m
        alertname: PoolsightSaturated
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: only-busy, origin: only-busy, severity: critical, kind: hikari, pool: db}
            exp_annotations:
              summary: only-busy is saturated
              description: Load is 120% of saturation throughput. The limit is hikari at db.
              page_url: http://localhost:9470/?service=only-busy
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturated.md
      - eval_time: 35m
        alertname: PoolsightQueueUnstable
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: only-busy, severity: warning, pool: db}
            exp_annotations:
              summary: The queue for db of only-busy keeps growing
              description: Work reaches db faster than it completes. The page says whether the limit is this pool or beneath it.
              page_url: http://localhost:9470/?service=only-busy
              runbook_url: http://localhost:9470/runbooks/PoolsightQueueUnstable.md
      - eval_time: 35m
        alertname: PoolsightCapacityFell
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: only-busy, severity: warning, kind: hikari, pool: db}
            exp_annotations:
              summary: only-busy lost capacity after a deploy or change
              description: Saturation throughput fell by 50%. The limit is hikari at db.
              page_url: http://localhost:9470/?service=only-busy
              runbook_url: http://localhost:9470/runbooks/PoolsightCapacityFell.md
      - eval_time: 35m
        alertname: PoolsightPoolBadlySized
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: only-busy, severity: info, pool: db}
            exp_annotations:
              summary: db of only-busy is badly sized
              description: The recommended size of db is 10. The page has the setting, and says whether it is safe to apply.
              page_url: http://localhost:9470/?service=only-busy
              runbook_url: http://localhost:9470/runbooks/PoolsightPoolBadlySized.md

  - name: capacity fell
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="slower", state="ok"}'
        values: 1x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="slower", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="slower"}'
        values: 0.6x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="much-the-same", state="ok"}'
        values: 1x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="much-the-same", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="much-the-same"}'
        values: 0.9x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="faster", state="ok"}'
        values: 1x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="faster", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="faster"}'
        values: 1.5x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="silent", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="silent"}'
        values: 0.6x20
    alert_rule_test:
      - eval_time: 4m
        alertname: PoolsightCapacityFell
        exp_alerts: []
      - eval_time: 6m
        alertname: PoolsightCapacityFell
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: slower, severity: warning, kind: hikari, pool: db}
            exp_annotations:
              summary: slower lost capacity after a deploy or change
              description: Saturation throughput fell by 40%. The limit is hikari at db.
              page_url: http://localhost:9470/?service=slower
              runbook_url: http://localhost:9470/runbooks/PoolsightCapacityFell.md

  - name: pool badly sized
    interval: 1m
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="too-small", state="ok"}'
        values: 1x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="too-small", pool="db"}'
        values: 5x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="too-small", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="too-small", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="too-small", pool="db"}'
        values: 0.5x40
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="harmfully-large", state="ok"}'
        values: 1x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="harmfully-large", pool="db"}'
        values: 500x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="harmfully-large", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="harmfully-large", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="harmfully-large", pool="db"}'
        values: 0.5x40
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="harmfully-large", code="shrink_pool", severity="warning", pool="db"}'
        values: 1x40
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="merely-large", state="ok"}'
        values: 1x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="merely-large", pool="db"}'
        values: 200x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="merely-large", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="merely-large", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="merely-large", pool="db"}'
        values: 0.5x40
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="merely-large", code="shrink_pool", severity="info", pool="db"}'
        values: 1x40
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="in-range", state="ok"}'
        values: 1x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="in-range", pool="db"}'
        values: 9x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="in-range", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="in-range", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="in-range", pool="db"}'
        values: 0.5x40
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="idle", state="ok"}'
        values: 1x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="idle", pool="db"}'
        values: 5x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="idle", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="idle", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="idle", pool="db"}'
        values: 0x40
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x40
      - series: 'poolsight_pool_size{job="poolsight", instance="a:9470", service_name="silent", pool="db"}'
        values: 5x40
      - series: 'poolsight_pool_recommended_size{job="poolsight", instance="a:9470", service_name="silent", pool="db"}'
        values: 10x40
      - series: 'poolsight_pool_recommended_size_low{job="poolsight", instance="a:9470", service_name="silent", pool="db"}'
        values: 8x40
      - series: 'poolsight_pool_utilisation_ratio{job="poolsight", instance="a:9470", service_name="silent", pool="db"}'
        values: 0.5x40
    alert_rule_test:
      - eval_time: 29m
        alertname: PoolsightPoolBadlySized
        exp_alerts: []
      - eval_time: 31m
        alertname: PoolsightPoolBadlySized
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: too-small, severity: info, pool: db}
            exp_annotations:
              summary: db of too-small is badly sized
              description: The recommended size of db is 10. The page has the setting, and says whether it is safe to apply.
              page_url: http://localhost:9470/?service=too-small
              runbook_url: http://localhost:9470/runbooks/PoolsightPoolBadlySized.md
          - exp_labels: {job: poolsight, service_name: harmfully-large, severity: info, pool: db}
            exp_annotations:
              summary: db of harmfully-large is badly sized
              description: The recommended size of db is 10. The page has the setting, and says whether it is safe to apply.
              page_url: http://localhost:9470/?service=harmfully-large
              runbook_url: http://localhost:9470/runbooks/PoolsightPoolBadlySized.md

  - name: data stale
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_observed_timestamp_seconds{job="poolsight", instance="a:9470", service_name="silent"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="calm", state="ok"}'
        values: 1x20
      - series: 'poolsight_observed_timestamp_seconds{job="poolsight", instance="a:9470", service_name="calm"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="b:9470", service_name="agent-not-ready", state="stale"}'
        values: 1x20
      - series: 'poolsight_observed_timestamp_seconds{job="poolsight", instance="b:9470", service_name="agent-not-ready"}'
        values: 0x20
      - series: 'poolsight_service_state{job="poolsight", instance="c:9470", service_name="agent-behind", state="stale"}'
        values: 1x20
      - series: 'poolsight_observed_timestamp_seconds{job="poolsight", instance="c:9470", service_name="agent-behind"}'
        values: 0x20
      - series: 'poolsight_agent_ready{job="poolsight", instance="a:9470"}'
        values: 1x20
      - series: 'poolsight_agent_ready{job="poolsight", instance="b:9470"}'
        values: 0x20
      - series: 'poolsight_agent_lag_seconds{job="poolsight", instance="c:9470"}'
        values: 900x20
    alert_rule_test:
      - eval_time: 4m
        alertname: PoolsightDataStale
        exp_alerts: []
      - eval_time: 6m
        alertname: PoolsightDataStale
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: silent, severity: warning}
            exp_annotations:
              summary: No recent metrics from silent
              description: Its newest data is 6m 0s old, so its other alerts cannot fire.
              page_url: http://localhost:9470/?service=silent
              runbook_url: http://localhost:9470/runbooks/PoolsightDataStale.md

  - name: agent lagging or not ready
    interval: 30s
    input_series:
      - series: 'poolsight_agent_lag_seconds{job="poolsight", instance="a:9470"}'
        values: 120x20
      - series: 'poolsight_agent_lag_seconds{job="poolsight", instance="catching-up:9470"}'
        values: 300 200 100 2x17
      - series: 'poolsight_agent_ready{job="poolsight", instance="a:9470"}'
        values: 0x20
      - series: 'poolsight_agent_ready{job="poolsight", instance="catching-up:9470"}'
        values: 0 0 0 1x17
    alert_rule_test:
      - eval_time: 4m
        alertname: PoolsightAgentLagging
        exp_alerts: []
      - eval_time: 6m
        alertname: PoolsightAgentLagging
        exp_alerts:
          - exp_labels: {job: poolsight, instance: "a:9470", severity: warning}
            exp_annotations:
              summary: Poolsight agent a:9470 is behind its input
              description: Results are 2m 0s behind, so warnings come late.
              page_url: http://localhost:9470/
              runbook_url: http://localhost:9470/runbooks/PoolsightAgentLagging.md
      - eval_time: 4m
        alertname: PoolsightAgentNotReady
        exp_alerts: []
      - eval_time: 6m
        alertname: PoolsightAgentNotReady
        exp_alerts:
          - exp_labels: {job: poolsight, instance: "a:9470", severity: warning}
            exp_annotations:
              summary: Poolsight agent a:9470 is not ready
              description: It is running, but its results are not current. Its /readyz says why.
              page_url: http://localhost:9470/
              runbook_url: http://localhost:9470/runbooks/PoolsightAgentNotReady.md

  - name: one agent down
    interval: 30s
    input_series:
      - series: 'up{job="poolsight", instance="a:9470"}'
        values: 1 1 0x18
      - series: 'poolsight_agent_ready{job="poolsight", instance="a:9470"}'
        values: 1 1 stale
      - series: 'up{job="poolsight", instance="b:9470"}'
        values: 1x20
      - series: 'poolsight_agent_ready{job="poolsight", instance="b:9470"}'
        values: 1x20
      - series: 'up{job="not-poolsight", instance="x:80"}'
        values: 0x20
    alert_rule_test:
      - eval_time: 2m
        alertname: PoolsightAgentDown
        exp_alerts: []
      - eval_time: 4m
        alertname: PoolsightAgentDown
        exp_alerts:
          - exp_labels: {job: poolsight, instance: "a:9470", severity: critical}
            exp_annotations:
              summary: A Poolsight agent is down
              description: Prometheus cannot scrape it. With no agent left, no other Poolsight alert can fire. Read its log, then restart it; its state is safe in Kafka.
              page_url: http://localhost:9470/
              runbook_url: http://localhost:9470/runbooks/PoolsightAgentDown.md

  - name: no agent at all
    interval: 30s
    input_series:
      - series: 'poolsight_agent_ready{job="poolsight", instance="a:9470"}'
        values: 1 1 stale
    alert_rule_test:
      - eval_time: 2m
        alertname: PoolsightAgentDown
        exp_alerts: []
      - eval_time: 4m
        alertname: PoolsightAgentDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A Poolsight agent is down
              description: Prometheus cannot scrape it. With no agent left, no other Poolsight alert can fire. Read its log, then restart it; its state is safe in Kafka.
              page_url: http://localhost:9470/
              runbook_url: http://localhost:9470/runbooks/PoolsightAgentDown.md

  - name: a saturated callee pages once, and its callers on any agent are effects
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="web", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="web", origin="stock"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="web"}'
        values: 1.2x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="web", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_pool_stable{job="poolsight", instance="a:9470", service_name="web", pool="http"}'
        values: 0x20
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="web"}'
        values: 0.5x20
      - series: 'poolsight_service_state{job="poolsight", instance="b:9470", service_name="basket", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="b:9470", service_name="basket", origin="stock"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="b:9470", service_name="basket"}'
        values: 1.2x20
      - series: 'poolsight_limit{job="poolsight", instance="b:9470", service_name="basket", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="unharmed", state="ok"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="unharmed", origin="stock"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="c:9470", service_name="stock", state="saturated"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="c:9470", service_name="stock"}'
        values: 1.2x20
      - series: 'poolsight_limit{job="poolsight", instance="c:9470", service_name="stock", kind="hikari", pool="db"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 3m
        alertname: PoolsightSaturated
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: stock, origin: stock, severity: critical, kind: hikari, pool: db}
            exp_annotations:
              summary: stock is saturated
              description: 'Load is 120% of saturation throughput. The limit is hikari at db.'
              page_url: http://localhost:9470/?service=stock
              runbook_url: http://localhost:9470/runbooks/PoolsightSaturated.md
      - eval_time: 90s
        alertname: PoolsightEffect
        exp_alerts: []
      - eval_time: 3m
        alertname: PoolsightEffect
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: web, origin: stock, severity: info}
            exp_annotations:
              summary: web suffers from stock
              description: 'This is an effect. Look at stock, which has its own alert. Growing web will not help.'
              page_url: http://localhost:9470/?service=web
              runbook_url: http://localhost:9470/runbooks/PoolsightEffect.md
          - exp_labels: {job: poolsight, service_name: basket, origin: stock, severity: info}
            exp_annotations:
              summary: basket suffers from stock
              description: 'This is an effect. Look at stock, which has its own alert. Growing basket will not help.'
              page_url: http://localhost:9470/?service=basket
              runbook_url: http://localhost:9470/runbooks/PoolsightEffect.md
      - eval_time: 6m
        alertname: PoolsightOriginSaturatesCallers
        exp_alerts: []
      - eval_time: 6m
        alertname: PoolsightOriginHurtsCallers
        exp_alerts: []
      - eval_time: 6m
        alertname: PoolsightQueueUnstable
        exp_alerts: []
      - eval_time: 6m
        alertname: PoolsightCapacityFell
        exp_alerts: []

  - name: an origin that does not page for itself is paged for
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="web", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="web", origin="database"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="b:9470", service_name="basket", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="b:9470", service_name="basket", origin="database"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="admin", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="admin", origin="database"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="a", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="a", origin="slow-but-coping"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="slow-but-coping", state="at_risk"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="slow-but-coping", code="slowdown", severity="warning"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="b", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="b", origin="stalled-then-silent"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="stalled-then-silent", state="stale"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="stalled-then-silent", code="stalled", severity="critical"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="c", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="c", origin="stalled"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="stalled", state="saturated"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="stalled", code="stalled", severity="critical"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="d", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="d", origin="slow-and-full"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="slow-and-full", state="saturated"}'
        values: 1x20
      - series: 'poolsight_finding{job="poolsight", instance="a:9470", service_name="slow-and-full", code="slowdown", severity="critical"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="e", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="e", origin="named-now-and-then"}'
        values: 1 stale 1 stale 1 stale 1 stale
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="silent-caller", state="stale"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="silent-caller", origin="unused"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 30s
        alertname: PoolsightOriginSaturatesCallers
        exp_alerts: []
      - eval_time: 3m
        alertname: PoolsightOriginSaturatesCallers
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: database, origin: database, severity: critical}
            exp_annotations:
              summary: database saturates its callers
              description: 'Services that cannot keep up because of it: 2. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=database
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginSaturatesCallers.md
          - exp_labels: {job: poolsight, service_name: slow-but-coping, origin: slow-but-coping, severity: critical}
            exp_annotations:
              summary: slow-but-coping saturates its callers
              description: 'Services that cannot keep up because of it: 1. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=slow-but-coping
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginSaturatesCallers.md
          - exp_labels: {job: poolsight, service_name: stalled-then-silent, origin: stalled-then-silent, severity: critical}
            exp_annotations:
              summary: stalled-then-silent saturates its callers
              description: 'Services that cannot keep up because of it: 1. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=stalled-then-silent
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginSaturatesCallers.md
          - exp_labels: {job: poolsight, service_name: named-now-and-then, origin: named-now-and-then, severity: critical}
            exp_annotations:
              summary: named-now-and-then saturates its callers
              description: 'Services that cannot keep up because of it: 1. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=named-now-and-then
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginSaturatesCallers.md
      - eval_time: 3m
        alertname: PoolsightOriginHurtsCallers
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: database, origin: database, severity: warning}
            exp_annotations:
              summary: database puts its callers at risk
              description: 'Services at risk because of it: 3. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=database
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginHurtsCallers.md
          - exp_labels: {job: poolsight, service_name: stalled-then-silent, origin: stalled-then-silent, severity: warning}
            exp_annotations:
              summary: stalled-then-silent puts its callers at risk
              description: 'Services at risk because of it: 1. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=stalled-then-silent
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginHurtsCallers.md
          - exp_labels: {job: poolsight, service_name: named-now-and-then, origin: named-now-and-then, severity: warning}
            exp_annotations:
              summary: named-now-and-then puts its callers at risk
              description: 'Services at risk because of it: 1. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=named-now-and-then
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginHurtsCallers.md

  - name: two services that blame each other still page
    interval: 30s
    input_series:
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="ping", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="ping", origin="pong"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="ping"}'
        values: 1.2x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="ping", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_service_state{job="poolsight", instance="a:9470", service_name="pong", state="saturated"}'
        values: 1x20
      - series: 'poolsight_trouble_origin{job="poolsight", instance="a:9470", service_name="pong", origin="ping"}'
        values: 1x20
      - series: 'poolsight_utilisation_ratio{job="poolsight", instance="a:9470", service_name="pong"}'
        values: 1.2x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="pong", kind="hikari", pool="db"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 3m
        alertname: PoolsightOriginSaturatesCallers
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: ping, origin: ping, severity: critical}
            exp_annotations:
              summary: ping saturates its callers
              description: 'Services that cannot keep up because of it: 1. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=ping
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginSaturatesCallers.md
          - exp_labels: {job: poolsight, service_name: pong, origin: pong, severity: critical}
            exp_annotations:
              summary: pong saturates its callers
              description: 'Services that cannot keep up because of it: 1. The page lists them, and their maps show the path.'
              page_url: http://localhost:9470/?q=pong
              runbook_url: http://localhost:9470/runbooks/PoolsightOriginSaturatesCallers.md

  - name: a fall in capacity says in which service the limit now lies
    interval: 30s
    input_series:
      - series: 'poolsight_capacity_change_ratio{job="poolsight", instance="a:9470", service_name="web"}'
        values: 0.5x20
      - series: 'poolsight_limit{job="poolsight", instance="a:9470", service_name="web", kind="hikari", pool="db"}'
        values: 1x20
      - series: 'poolsight_limit_origin{job="poolsight", instance="a:9470", service_name="web", origin="stock"}'
        values: 1x20
    alert_rule_test:
      - eval_time: 6m
        alertname: PoolsightCapacityFell
        exp_alerts:
          - exp_labels: {job: poolsight, service_name: web, origin: stock, severity: warning, kind: hikari, pool: db}
            exp_annotations:
              summary: web lost capacity after a deploy or change
              description: 'Saturation throughput fell by 50%. The limit is hikari at db in stock.'
              page_url: http://localhost:9470/?service=web
              runbook_url: http://localhost:9470/runbooks/PoolsightCapacityFell.md
