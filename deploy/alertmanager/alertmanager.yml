# One incident, one notification. Copy inhibit_rules into your own config; see docs/alerts.md.
# If one Alertmanager serves several clusters, add the label that tells them apart to each "equal".
inhibit_rules:
  # An effect is muted only while its origin has an alert.
  - source_matchers: ['alertname=~"Poolsight(SaturationSoon|Saturated|PoolStalled|Slowdown.*|Origin.*)"']
    target_matchers: ['alertname="PoolsightEffect"']
    equal: [job, origin]

  # A service's page covers the warnings that lead up to it.
  - source_matchers: ['alertname=~"Poolsight.*"', 'severity="critical"']
    target_matchers: ['alertname=~"Poolsight(SaturationSoon|QueueUnstable|Slowdown|OriginHurtsCallers)"']
    equal: [job, service_name]

route:
  receiver: chat
  group_by: [job, service_name]
  routes:
    - matchers: ['severity="critical"']
      receiver: pager

# They send nothing until you add a pagerduty_configs, a slack_configs or the like.
receivers:
  - name: chat
  - name: pager
