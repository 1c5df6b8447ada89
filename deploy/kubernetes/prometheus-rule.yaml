# Generated from deploy/prometheus/rules.yaml. Do not edit; see docs/alerts.md.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: poolsight
  labels: {app.kubernetes.io/name: poolsight}
spec:
  groups:
    - name: poolsight-services
      rules:
        # It stays on through saturation, so a service that hovers between the two states still alerts.
        - alert: PoolsightSaturationSoon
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
          for: 1m
          labels:
            severity: warning
            origin: '{{ $labels.service_name }}'
          annotations:
            summary: '{{ $labels.service_name }} is running out of capacity'
            description: 'Load is {{ $value | humanizePercentage }} of saturation throughput. The limit is {{ $labels.kind }}{{ if ne $labels.kind "cpu" }} at {{ $labels.pool }}{{ end }}.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightSaturationSoon.md

        # The state is also "saturated" when only a background pool is. That is PoolsightQueueUnstable.
        - alert: PoolsightSaturated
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
          for: 1m
          labels:
            severity: critical
            origin: '{{ $labels.service_name }}'
          annotations:
            summary: '{{ $labels.service_name }} is saturated'
            description: 'Load is {{ $value | humanizePercentage }} of saturation throughput. The limit is {{ $labels.kind }}{{ if ne $labels.kind "cpu" }} at {{ $labels.pool }}{{ end }}.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightSaturated.md

        # Tomcat does not report its queue, so only a queue that is known to be empty keeps this quiet.
        - alert: PoolsightQueueUnstable
          expr: |
            max without (instance, pod) (
              poolsight_pool_stable == 0
              unless poolsight_pool_waiting == 0
              unless ignoring (pool, state) poolsight_service_state{state="stale"}
              unless on (job, service_name) poolsight_finding{code="slowdown", severity!="info"}
              unless on (job, service_name) poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
              unless on (job, service_name) poolsight_trouble_origin
            )
          for: 2m
          labels:
            severity: warning
          annotations:
            summary: 'The queue for {{ $labels.pool }} of {{ $labels.service_name }} keeps growing'
            description: 'Work reaches {{ $labels.pool }} faster than it completes. The page says whether the limit is this pool or beneath it.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightQueueUnstable.md

        # It needs no fit and no pool. A deadlock is a stall, and a leak is critical once it holds callers up.
        - alert: PoolsightPoolStalled
          expr: |
            max without (instance, pod, severity) (
              poolsight_finding{code=~"stalled|cannot_create|leak", severity="critical"}
              unless ignoring (code, severity, pool, state) poolsight_service_state{state="stale"}
            )
          for: 30s
          labels:
            severity: critical
            origin: '{{ $labels.service_name }}'
          annotations:
            summary: '{{ if $labels.pool }}{{ $labels.pool }} of {{ end }}{{ $labels.service_name }} has stalled'
            description: '{{ if $labels.pool }}Callers wait for {{ $labels.pool }}{{ else }}Requests are held{{ end }}, and {{ if eq $labels.code "stalled" }}nothing completes{{ else if eq $labels.code "cannot_create" }}it cannot open connections{{ else }}its slots are not given back{{ end }}.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightPoolStalled.md

        # It drops the pool, so that it does not start afresh when another layer gets the blame.
        - alert: PoolsightSlowdown
          expr: |
            max without (instance, pod, code, pool) (
              time() - poolsight_finding_since_timestamp_seconds{code="slowdown"}
              and ignoring (severity) poolsight_finding{code="slowdown", severity!="info"}
              unless on (job, service_name) poolsight_service_state{state="stale"}
            )
          for: 1m
          labels:
            severity: warning
            origin: '{{ $labels.service_name }}'
          annotations:
            summary: '{{ $labels.service_name }} has slowed down'
            description: 'Its work began to take longer {{ $value | humanizeDuration }} ago, and load is not the cause. The page says where. Look at what it calls.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightSlowdown.md

        # It stands in for PoolsightSaturated, so that callers who are hurt still page someone.
        - alert: PoolsightSlowdownSaturated
          expr: |
            max without (instance, pod, code, pool) (
              time() - poolsight_finding_since_timestamp_seconds{code="slowdown"}
              and ignoring (severity) poolsight_finding{code="slowdown", severity!="info"}
              and on (job, service_name) poolsight_service_state{state="saturated"}
            )
          for: 1m
          labels:
            severity: critical
            origin: '{{ $labels.service_name }}'
          annotations:
            summary: '{{ $labels.service_name }} has slowed down and cannot keep up'
            description: 'Its work began to take longer {{ $value | humanizeDuration }} ago, and load is not the cause. The page says where. Look at what it calls.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightSlowdownSaturated.md

        # An origin may raise no alert of its own: it can be a database, stale, or at ease itself.
        # The last part leaves out those that do. The value is the number of services that suffer.
        - alert: PoolsightOriginHurtsCallers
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
          for: 1m
          labels:
            severity: warning
          annotations:
            summary: '{{ $labels.origin }} puts its callers at risk'
            description: 'Services at risk because of it: {{ $value }}. The page lists them, and their maps show the path.'
            page_url: 'http://localhost:9470/?q={{ $labels.origin | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightOriginHurtsCallers.md

        # It stands in for the callers' PoolsightSaturated, unless the origin already pages.
        - alert: PoolsightOriginSaturatesCallers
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
          for: 1m
          labels:
            severity: critical
          annotations:
            summary: '{{ $labels.origin }} saturates its callers'
            description: 'Services that cannot keep up because of it: {{ $value }}. The page lists them, and their maps show the path.'
            page_url: 'http://localhost:9470/?q={{ $labels.origin | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightOriginSaturatesCallers.md

        # It waits longer than the origin's alerts, so that they are there to inhibit it.
        - alert: PoolsightEffect
          expr: |
            max without (instance, pod) (
              poolsight_trouble_origin
              and on (job, service_name) poolsight_service_state{state=~"at_risk|saturated"}
            )
          for: 2m
          labels:
            severity: info
          annotations:
            summary: '{{ $labels.service_name }} suffers from {{ $labels.origin }}'
            description: 'This is an effect. Look at {{ $labels.origin }}, which has its own alert. Growing {{ $labels.service_name }} will not help.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightEffect.md

        - alert: PoolsightCapacityFell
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
          for: 5m
          labels:
            severity: warning
          annotations:
            summary: '{{ $labels.service_name }} lost capacity after a deploy or change'
            description: 'Saturation throughput fell by {{ $value | humanizePercentage }}. The limit is {{ $labels.kind }}{{ if $labels.pool }} at {{ $labels.pool }}{{ end }}{{ if $labels.origin }} in {{ $labels.origin }}{{ end }}.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightCapacityFell.md

        # Most default pools are larger than needed, so a large one counts only with a warning finding.
        - alert: PoolsightPoolBadlySized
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
          for: 30m
          labels:
            severity: info
          annotations:
            summary: '{{ $labels.pool }} of {{ $labels.service_name }} is badly sized'
            description: 'The recommended size of {{ $labels.pool }} is {{ $value }}. The page has the setting, and says whether it is safe to apply.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightPoolBadlySized.md

        # An agent that has fallen behind makes all its services stale. It gets one alert of its own.
        - alert: PoolsightDataStale
          expr: |
            max without (instance, pod) (
              time() - poolsight_observed_timestamp_seconds
              and ignoring (state) poolsight_service_state{state="stale"}
              unless on (job, instance) (poolsight_agent_ready == 0 or poolsight_agent_lag_seconds > 60)
            )
          for: 5m
          labels:
            severity: warning
          annotations:
            summary: 'No recent metrics from {{ $labels.service_name }}'
            description: 'Its newest data is {{ $value | humanizeDuration }} old, so its other alerts cannot fire.'
            page_url: 'http://localhost:9470/?service={{ $labels.service_name | urlquery }}'
            runbook_url: http://localhost:9470/runbooks/PoolsightDataStale.md

    - name: poolsight-agent
      rules:
        - alert: PoolsightAgentLagging
          expr: poolsight_agent_lag_seconds > 60
          for: 5m
          labels:
            severity: warning
          annotations:
            summary: 'Poolsight agent {{ $labels.instance }} is behind its input'
            description: 'Results are {{ $value | humanizeDuration }} behind, so warnings come late.'
            page_url: http://localhost:9470/
            runbook_url: http://localhost:9470/runbooks/PoolsightAgentLagging.md

        - alert: PoolsightAgentNotReady
          expr: poolsight_agent_ready == 0
          for: 5m
          labels:
            severity: warning
          annotations:
            summary: 'Poolsight agent {{ $labels.instance }} is not ready'
            description: 'It is running, but its results are not current. Its /readyz says why.'
            page_url: http://localhost:9470/
            runbook_url: http://localhost:9470/runbooks/PoolsightAgentNotReady.md

        # An agent is known by its metrics, so the scrape job may have any name.
        - alert: PoolsightAgentDown
          expr: |
            up == 0 and on (job, instance) last_over_time(poolsight_agent_ready[1d])
            or absent(poolsight_agent_ready)
          for: 2m
          labels:
            severity: critical
          annotations:
            summary: 'A Poolsight agent is down'
            description: 'Prometheus cannot scrape it. With no agent left, no other Poolsight alert can fire. Read its log, then restart it; its state is safe in Kafka.'
            page_url: http://localhost:9470/
            runbook_url: http://localhost:9470/runbooks/PoolsightAgentDown.md
