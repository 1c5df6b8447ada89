# Part of prometheus-adapter's own config, not a manifest.
externalRules:
  - seriesQuery: poolsight_recommended_replicas
    resources: {namespaced: false}
    metricsQuery: >-
      max by (service_name) (poolsight_recommended_replicas{<<.LabelMatchers>>}
      unless on (service_name) poolsight_service_state{state="stale"})
