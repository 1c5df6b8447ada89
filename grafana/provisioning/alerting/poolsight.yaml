# Generated from deploy/prometheus/rules.yaml. Do not edit; see docs/alerts.md.
apiVersion: 1
groups:
  - name: poolsight-services
    orgId: 1
    folder: Poolsight
    interval: 30s
    rules:
      - uid: PoolsightSaturationSoon
        title: PoolsightSaturationSoon
        condition: B
        for: 1m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "warning"
          origin: "{{ $labels.service_name }}"
        annotations:
          summary: "{{ $labels.service_name }} is running out of capacity"
          description: "Load is {{ $values.A.Value | humanizePercentage }} of saturation throughput. The limit is {{ $labels.kind }}{{ if ne $labels.kind \"cpu\" }} at {{ $labels.pool }}{{ end }}."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightSaturationSoon.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod) (
                  poolsight_utilisation_ratio > 0.5
                  and ignoring (state) poolsight_service_state{state=~"at_risk|saturated"}
                  and (poolsight_utilisation_ratio > 0.85 or poolsight_time_to_saturation_seconds < 600)
                  unless on (job, service_name) poolsight_finding{code="slowdown", severity!="info"}
                  unless on (job, service_name) poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
                  unless on (job, service_name) poolsight_trouble_origin
                )
                * ignoring (kind, pool) group_right ()
                max without (instance, pod) (poolsight_limit or last_over_time(poolsight_limit[1m]))
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightSaturated
        title: PoolsightSaturated
        condition: B
        for: 1m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "critical"
          origin: "{{ $labels.service_name }}"
        annotations:
          summary: "{{ $labels.service_name }} is saturated"
          description: "Load is {{ $values.A.Value | humanizePercentage }} of saturation throughput. The limit is {{ $labels.kind }}{{ if ne $labels.kind \"cpu\" }} at {{ $labels.pool }}{{ end }}."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightSaturated.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod) (
                  poolsight_utilisation_ratio > 0.85
                  and ignoring (state) poolsight_service_state{state="saturated"}
                  unless on (job, service_name) poolsight_finding{code="slowdown", severity!="info"}
                  unless on (job, service_name) poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
                  unless on (job, service_name) poolsight_trouble_origin
                )
                * ignoring (kind, pool) group_right ()
                max without (instance, pod) (poolsight_limit or last_over_time(poolsight_limit[1m]))
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightQueueUnstable
        title: PoolsightQueueUnstable
        condition: B
        for: 2m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "warning"
        annotations:
          summary: "The queue for {{ $labels.pool }} of {{ $labels.service_name }} keeps growing"
          description: "Work reaches {{ $labels.pool }} faster than it completes. The page says whether the limit is this pool or beneath it."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightQueueUnstable.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod) (
                  poolsight_pool_stable == 0
                  unless poolsight_pool_waiting == 0
                  unless ignoring (pool, state) poolsight_service_state{state="stale"}
                  unless on (job, service_name) poolsight_finding{code="slowdown", severity!="info"}
                  unless on (job, service_name) poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
                  unless on (job, service_name) poolsight_trouble_origin
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightPoolStalled
        title: PoolsightPoolStalled
        condition: B
        for: 30s
        noDataState: OK
        execErrState: Error
        labels:
          severity: "critical"
          origin: "{{ $labels.service_name }}"
        annotations:
          summary: "{{ if $labels.pool }}{{ $labels.pool }} of {{ end }}{{ $labels.service_name }} has stalled"
          description: "{{ if $labels.pool }}Callers wait for {{ $labels.pool }}{{ else }}Requests are held{{ end }}, and {{ if eq $labels.code \"stalled\" }}nothing completes{{ else if eq $labels.code \"cannot_create\" }}it cannot open connections{{ else }}its slots are not given back{{ end }}."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightPoolStalled.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod, severity) (
                  poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
                  unless ignoring (code, severity, pool, state) poolsight_service_state{state="stale"}
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightSlowdown
        title: PoolsightSlowdown
        condition: B
        for: 1m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "warning"
          origin: "{{ $labels.service_name }}"
        annotations:
          summary: "{{ $labels.service_name }} has slowed down"
          description: "Its work began to take longer {{ $values.A.Value | humanizeDuration }} ago, and load is not the cause. The page says where. Look at what it calls."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightSlowdown.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod, code, pool) (
                  time() - poolsight_finding_since_timestamp_seconds{code="slowdown"}
                  and ignoring (severity) poolsight_finding{code="slowdown", severity!="info"}
                  unless on (job, service_name) poolsight_service_state{state="stale"}
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightSlowdownSaturated
        title: PoolsightSlowdownSaturated
        condition: B
        for: 1m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "critical"
          origin: "{{ $labels.service_name }}"
        annotations:
          summary: "{{ $labels.service_name }} has slowed down and cannot keep up"
          description: "Its work began to take longer {{ $values.A.Value | humanizeDuration }} ago, and load is not the cause. The page says where. Look at what it calls."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightSlowdownSaturated.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod, code, pool) (
                  time() - poolsight_finding_since_timestamp_seconds{code="slowdown"}
                  and ignoring (severity) poolsight_finding{code="slowdown", severity!="info"}
                  and on (job, service_name) poolsight_service_state{state="saturated"}
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightOriginHurtsCallers
        title: PoolsightOriginHurtsCallers
        condition: B
        for: 1m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "warning"
        annotations:
          summary: "{{ $labels.origin }} puts its callers at risk"
          description: "Services at risk because of it: {{ $values.A.Value }}. The page lists them, and their maps show the path."
          page_url: "http://localhost:9470/?q={{ $labels.origin | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightOriginHurtsCallers.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                label_replace(
                  count without (service_name) (
                    max without (instance, pod) (last_over_time(poolsight_trouble_origin[1m]))
                    and on (job, service_name) poolsight_service_state{state=~"at_risk|saturated"}
                  ),
                  "service_name", "$1", "origin", "(.*)"
                )
                unless on (job, service_name) (
                  (
                    poolsight_utilisation_ratio > 0.85
                    and ignoring (state) poolsight_service_state{state=~"at_risk|saturated"}
                    unless on (job, service_name) poolsight_trouble_origin
                    or poolsight_finding{code="slowdown", severity!="info"}
                    or poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
                  )
                  unless on (job, service_name) poolsight_service_state{state="stale"}
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightOriginSaturatesCallers
        title: PoolsightOriginSaturatesCallers
        condition: B
        for: 1m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "critical"
        annotations:
          summary: "{{ $labels.origin }} saturates its callers"
          description: "Services that cannot keep up because of it: {{ $values.A.Value }}. The page lists them, and their maps show the path."
          page_url: "http://localhost:9470/?q={{ $labels.origin | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightOriginSaturatesCallers.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                label_replace(
                  count without (service_name) (
                    max without (instance, pod) (last_over_time(poolsight_trouble_origin[1m]))
                    and on (job, service_name) poolsight_service_state{state="saturated"}
                  ),
                  "service_name", "$1", "origin", "(.*)"
                )
                unless on (job, service_name) (
                  (
                    poolsight_utilisation_ratio > 0.85
                    unless on (job, service_name) poolsight_trouble_origin
                    or poolsight_finding{code="slowdown", severity!="info"}
                  )
                  and on (job, service_name) poolsight_service_state{state="saturated"}
                  or poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
                  unless on (job, service_name) poolsight_service_state{state="stale"}
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightEffect
        title: PoolsightEffect
        condition: B
        for: 2m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "info"
        annotations:
          summary: "{{ $labels.service_name }} suffers from {{ $labels.origin }}"
          description: "This is an effect. Look at {{ $labels.origin }}, which has its own alert. Growing {{ $labels.service_name }} will not help."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightEffect.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod) (
                  poolsight_trouble_origin
                  and on (job, service_name) poolsight_service_state{state=~"at_risk|saturated"}
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightCapacityFell
        title: PoolsightCapacityFell
        condition: B
        for: 5m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "warning"
        annotations:
          summary: "{{ $labels.service_name }} lost capacity after a deploy or change"
          description: "Saturation throughput fell by {{ $values.A.Value | humanizePercentage }}. The limit is {{ $labels.kind }}{{ if $labels.pool }} at {{ $labels.pool }}{{ end }}{{ if $labels.origin }} in {{ $labels.origin }}{{ end }}."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightCapacityFell.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod) (
                  1 - (poolsight_capacity_change_ratio < 0.8)
                  unless ignoring (state) poolsight_service_state{state="stale"}
                  unless on (job, service_name) poolsight_finding{code="slowdown", severity!="info"}
                  unless on (job, service_name) poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
                  unless on (job, service_name) poolsight_trouble_origin
                )
                * ignoring (kind, pool, origin) group_right ()
                max without (instance, pod) (
                  poolsight_limit * ignoring (kind, pool, origin) group_left (origin) poolsight_limit_origin
                  or ignoring (origin) last_over_time(poolsight_limit[1m])
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightPoolBadlySized
        title: PoolsightPoolBadlySized
        condition: B
        for: 30m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "info"
        annotations:
          summary: "{{ $labels.pool }} of {{ $labels.service_name }} is badly sized"
          description: "The recommended size of {{ $labels.pool }} is {{ $values.A.Value }}. The page has the setting, and says whether it is safe to apply."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightPoolBadlySized.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod) (
                  poolsight_pool_recommended_size != poolsight_pool_size
                  and (
                    poolsight_pool_size < poolsight_pool_recommended_size_low
                    or ignoring (code, severity)
                    max without (code, severity) (poolsight_finding{code=~"shrink_pool|budget_exceeded", severity!="info"})
                  )
                  and poolsight_pool_utilisation_ratio > 0
                  unless ignoring (pool, state) poolsight_service_state{state="stale"}
                  unless on (job, service_name) poolsight_finding{code="slowdown", severity!="info"}
                  unless on (job, service_name) poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
                  unless on (job, service_name) poolsight_trouble_origin
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightDataStale
        title: PoolsightDataStale
        condition: B
        for: 5m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "warning"
        annotations:
          summary: "No recent metrics from {{ $labels.service_name }}"
          description: "Its newest data is {{ $values.A.Value | humanizeDuration }} old, so its other alerts cannot fire."
          page_url: "http://localhost:9470/?service={{ $labels.service_name | urlquery }}"
          runbook_url: "http://localhost:9470/runbooks/PoolsightDataStale.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                max without (instance, pod) (
                  time() - poolsight_observed_timestamp_seconds
                  and ignoring (state) poolsight_service_state{state="stale"}
                  unless on (job, instance) (poolsight_agent_ready == 0 or poolsight_agent_lag_seconds > 60)
                )
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
  - name: poolsight-agent
    orgId: 1
    folder: Poolsight
    interval: 30s
    rules:
      - uid: PoolsightAgentLagging
        title: PoolsightAgentLagging
        condition: B
        for: 5m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "warning"
        annotations:
          summary: "Poolsight agent {{ $labels.instance }} is behind its input"
          description: "Results are {{ $values.A.Value | humanizeDuration }} behind, so warnings come late."
          page_url: "http://localhost:9470/"
          runbook_url: "http://localhost:9470/runbooks/PoolsightAgentLagging.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                poolsight_agent_lag_seconds > 60
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightAgentNotReady
        title: PoolsightAgentNotReady
        condition: B
        for: 5m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "warning"
        annotations:
          summary: "Poolsight agent {{ $labels.instance }} is not ready"
          description: "It is running, but its results are not current. Its /readyz says why."
          page_url: "http://localhost:9470/"
          runbook_url: "http://localhost:9470/runbooks/PoolsightAgentNotReady.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                poolsight_agent_ready == 0
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
      - uid: PoolsightAgentDown
        title: PoolsightAgentDown
        condition: B
        for: 2m
        noDataState: OK
        execErrState: Error
        labels:
          severity: "critical"
        annotations:
          summary: "A Poolsight agent is down"
          description: "Prometheus cannot scrape it. With no agent left, no other Poolsight alert can fire. Read its log, then restart it; its state is safe in Kafka."
          page_url: "http://localhost:9470/"
          runbook_url: "http://localhost:9470/runbooks/PoolsightAgentDown.md"
        data:
          - refId: A
            datasourceUid: poolsight-prometheus
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: A
              instant: true
              range: false
              expr: |
                up == 0 and on (job, instance) last_over_time(poolsight_agent_ready[1d])
                or absent(poolsight_agent_ready)
          - refId: B
            datasourceUid: __expr__
            model: {refId: B, type: math, expression: "is_number($A)"}
