# The built-in catalogue, in the shape of `catalogue` in a config file. docs/pools.md explains it.
# A metric is named by its stem: unit suffixes and `_total` are matched without being listed.
catalogue:
  - kind: tomcat
    title: Tomcat
    role: request
    slots: threads
    pool_names:
      - "{name}"
      - "{tomcat_thread_pool_name}"
      - "{tomcat_request_processor_name}"
      - "{protocol}-{port}"
    # The last three of each list are the JMX exporter's: its example rules, then no rules.
    gauges:
      limit:
        - tomcat_threads_config_max
        - tomcat_thread_limit
        - tomcat_connector_max_threads
        - tomcat_threadpool_maxthreads
        - Catalina_ThreadPool_maxThreads
        - catalina_threadpool_maxthreads
      busy:
        - tomcat_threads_busy
        - tomcat_thread_busy_count
        - tomcat_connector_current_threads_busy
        - tomcat_threadpool_currentthreadsbusy
        - Catalina_ThreadPool_currentThreadsBusy
        - catalina_threadpool_currentthreadsbusy
      open:
        - tomcat_threads_current
        - tomcat_thread_count
        - tomcat_connector_current_thread_count
        - tomcat_threadpool_currentthreadcount
        - Catalina_ThreadPool_currentThreadCount
        - catalina_threadpool_currentthreadcount
    timers:
      hold: tomcat_global_request
    counters:
      completions:
        - tomcat_request_count
        - tomcat_connector_request_count
        - tomcat_requestcount
        - Catalina_GlobalRequestProcessor_requestCount
        - catalina_globalrequestprocessor_requestcount
      hold_seconds:
        - tomcat_request_duration_sum in s
        - tomcat_connector_processing_time in ms
        - tomcat_processingtime in ms
        - Catalina_GlobalRequestProcessor_processingTime in ms
        - catalina_globalrequestprocessor_processingtime in ms
    derive:
      # Busy reads -1 on virtual threads, whatever the limit says. A limit of -1 beside a real busy
      # count is an external executor, whose size is unknown.
      size: if(first(busy, median(busy), 0) == -1, infinity, limit)
    hold_truncated: yes
    size_setting: server.tomcat.threads.max
    missing:
      size: >-
        Tomcat reports no limit when it runs on an external executor, as under Spring Boot 3.3.0.
        Give the pool's `size` in the config file.
      hold_seconds: Keep `tomcat.global.request` or `http.server.requests` in the metrics pipeline.
    note: >-
      Spring Boot needs `server.tomcat.mbeanregistry.enabled=true`. Tomcat reports no queue. On
      virtual threads the pool has no bound. The OpenTelemetry Java agent must be 2.17 or later.

  - kind: jetty
    title: Jetty
    role: request
    slots: threads
    gauges:
      limit: [jetty_threads_config_max, jetty_thread_limit]
      busy: [jetty_threads_busy, jetty_thread_busy_count]
      open: [jetty_threads_current, jetty_thread_count]
      waiting: [jetty_threads_jobs, jetty_thread_queue_size]
      setting_minimum: jetty_threads_config_min
    derive:
      # Acceptors and selectors count as busy. Without a count of requests in flight, assume
      # Jetty's defaults: one acceptor, and a selector for every two cores.
      leased: >-
        max(0, floor(first(median(busy - replica.in_flight),
        min(lowest(busy), 1 + max(1, floor(first(median(replica.cores), 2) / 2))), 0)))
      size: if(first(open, 0) == -1, infinity, limit - leased)
      busy: max(0, busy - leased)
      setting_reserved: leased
      # Spring Boot 4 admits 200 virtual threads by default, and exports no such limit.
      # Clearly more requests than that in flight rule it out.
      max_size: if(open == -1 and first(median(replica.in_flight), 0) <= 220, 200, unknown)
    size_setting: server.jetty.threads.max
    minimum_setting: server.jetty.threads.min
    note: >-
      Threads leased to acceptors and selectors are taken off size and busy, and added to the
      advised setting. Times come from the request timer.

  - kind: quarkus
    title: Quarkus worker pool
    role: request
    slots: threads
    pool_names: "{pool_name}"
    gauges:
      busy: worker_pool_active{pool_name="vert.x-worker-thread"}
      idle: worker_pool_idle{pool_name="vert.x-worker-thread"}
      waiting: worker_pool_queue_size{pool_name="vert.x-worker-thread"}
    timers:
      hold: worker_pool_usage{pool_name="vert.x-worker-thread"}
      wait: worker_pool_queue_delay{pool_name="vert.x-worker-thread"}
    counters:
      completions: worker_pool_completed{pool_name="vert.x-worker-thread"}
      rejections: worker_pool_rejected{pool_name="vert.x-worker-thread"}
    derive:
      # Some versions report a size of 20 whatever runs, which shows as a negative idle count.
      threads: if(lowest(idle) < 0, unknown, median(busy + idle))
      # Quarkus REST runs blocking endpoints on these threads without Vert.x counting them. A
      # reactive endpoint looks the same, so the threads may or may not bound the requests.
      bypassed: >-
        first(median(if(replica.requests > 0, completions < replica.requests / 2, unknown))
        and highest(busy) < threads / 2, 0)
      size: if(bypassed, infinity, threads)
      max_size: if(bypassed, threads, unknown)
      busy: if(bypassed, unknown, busy)
      completions: if(bypassed, unknown, completions)
      hold_seconds: if(bypassed, unknown, hold_seconds)
      acquisitions: if(bypassed, unknown, acquisitions)
      wait_seconds: if(bypassed, unknown, wait_seconds)
    size_setting: quarkus.thread-pool.max-threads
    size_settings: {keycloak: http-pool-max-threads}
    note: >-
      `worker_pool_*` does not count Quarkus REST's blocking endpoints. If yours block, give the
      pool's `size` in the config file.

  - kind: vertx_worker
    title: Vert.x worker pool
    role: request
    slots: threads
    pool_names: "{pool_name}"
    gauges:
      busy: vertx_pool_in_use{pool_name="vert.x-worker-thread"}
      busy_ratio: vertx_pool_ratio{pool_name="vert.x-worker-thread"}
      waiting: vertx_pool_queue_pending{pool_name="vert.x-worker-thread"}
    timers:
      hold: vertx_pool_usage{pool_name="vert.x-worker-thread"}
      wait: vertx_pool_queue_time{pool_name="vert.x-worker-thread"}
    derive:
      size: floor(median(if(busy > 0, busy / busy_ratio, unknown)) + 0.5)
    size_setting: VertxOptions.setWorkerPoolSize
    missing:
      size: >-
        Vert.x shows it only while a worker is busy, and only with the `pool_name` label. Give the
        pool's `size` in the config file.
    note: Needs the `pool_name` label (`Label.POOL_NAME`).

  - kind: vertx
    title: Other Vert.x worker pools
    slots: threads
    pool_names: "{pool_name}"
    default_pools: vert.x-internal-blocking
    gauges:
      busy:
        - worker_pool_active{pool_name!="vert.x-worker-thread"}
        - vertx_pool_in_use{pool_type="worker",pool_name!="vert.x-worker-thread"}
      busy_ratio: vertx_pool_ratio{pool_type="worker",pool_name!~"vert.x-worker-thread|"}
      idle: worker_pool_idle{pool_name!="vert.x-worker-thread"}
      waiting:
        - worker_pool_queue_size{pool_name!="vert.x-worker-thread"}
        - vertx_pool_queue_pending{pool_type="worker",pool_name!="vert.x-worker-thread"}
    timers:
      hold:
        - worker_pool_usage{pool_name!="vert.x-worker-thread"}
        - vertx_pool_usage{pool_type="worker",pool_name!="vert.x-worker-thread"}
      wait:
        - worker_pool_queue_delay{pool_name!="vert.x-worker-thread"}
        - vertx_pool_queue_time{pool_type="worker",pool_name!="vert.x-worker-thread"}
    counters:
      completions: worker_pool_completed{pool_name!="vert.x-worker-thread"}
      rejections: worker_pool_rejected{pool_name!="vert.x-worker-thread"}
    derive:
      size: >-
        first(median(busy + idle), floor(median(if(busy > 0, busy / busy_ratio, unknown)) + 0.5))
    size_setting: the poolSize of createSharedWorkerExecutor

  - kind: puma
    title: Puma
    role: request
    slots: threads
    gauges:
      size: [puma_max_threads, ruby_puma_max_threads]
      free: [puma_pool_capacity, ruby_puma_thread_pool_capacity]
      busy_and_backlog: puma_busy_threads
      open: [puma_running, ruby_puma_running_threads]
      waiting: [puma_backlog, ruby_puma_request_backlog]
    counters:
      completions: puma_requests_count
    derive:
      busy: first(size - free, min(size, max(0, busy_and_backlog - waiting)))
    size_setting: workers times threads in puma.rb
    missing:
      hold_seconds: Puma has no timings. Add yabeda-rails, which exports `rails_request_duration`.
    note: The workers of one replica are added up into one pool.

  - kind: hikari
    title: HikariCP
    role: borrowed
    slots: connections
    pool_names: "{pool}"
    gauges:
      size: [hikaricp_connections_max, hikaricp_max_connections]
      busy: [hikaricp_connections_active, hikaricp_active_connections]
      open: hikaricp_connections
      setting_minimum: [hikaricp_connections_min, hikaricp_min_connections]
      waiting: [hikaricp_connections_pending, hikaricp_pending_threads]
    timers:
      hold: [hikaricp_connections_usage, hikaricp_connection_usage]
      wait: [hikaricp_connections_acquire, hikaricp_connection_acquired]
    counters:
      rejections: [hikaricp_connections_timeout, hikaricp_connection_timeout]
    derive:
      # Unless it is set, the minimum follows the maximum.
      setting_minimum: if(setting_minimum < size, setting_minimum, 0)
    hold_truncated: yes
    size_setting: spring.datasource.hikari.maximum-pool-size
    minimum_setting: spring.datasource.hikari.minimum-idle
    missing:
      size: >-
        Keep `hikaricp.connections.max` in the metrics pipeline, or give the pool's `size` in the
        config file.
      hold_seconds: >-
        Keep the count and the sum of `hikaricp.connections.usage` in the metrics pipeline.
    note: Micrometer's names and HikariCP's own Prometheus names.

  - kind: agroal
    title: Agroal
    role: borrowed
    slots: connections
    pool_names: "{datasource}"
    gauges:
      busy: agroal_active_count
      idle: agroal_available_count
      waiting: agroal_awaiting_count
    counters:
      acquisitions: agroal_acquire_count
      wait_seconds: agroal_blocking_time_total in ms
    derive:
      completions: acquisitions
      open: busy + idle
    size_setting: quarkus.datasource.jdbc.max-size
    size_settings: {keycloak: db-pool-max-size}
    missing:
      size: >-
        Agroal exports no capacity. Copy `quarkus.datasource.jdbc.max-size` (in Keycloak,
        `db-pool-max-size`) to the pool's `size` in the config file.
      hold_seconds: Agroal exports no hold time.
    note: Quarkus needs `quarkus.datasource.metrics.enabled=true`.

  - kind: druid
    title: Alibaba Druid
    role: borrowed
    slots: connections
    pool_names: ["{pool}", "{name}"]
    gauges:
      size: druid_max_active
      busy: druid_active_count
      idle: druid_pooling_count
      waiting: druid_wait_thread_count
    counters:
      completions: [druid_close_count, druid_logic_close_count]
      acquisitions: [druid_connect_count, druid_logic_connect_count]
      wait_seconds: druid_not_empty_wait_millis in ms
    derive:
      open: busy + idle
    size_setting: spring.datasource.druid.max-active
    missing:
      hold_seconds: Druid's gauges include no hold time.
    note: Druid has no binder of its own. These are the names that the common ones use.

  - kind: r2dbc
    title: R2DBC
    role: borrowed
    slots: connections
    pool_names: "{name}"
    gauges:
      size: r2dbc_pool_max_allocated
      busy: r2dbc_pool_acquired
      idle: r2dbc_pool_idle
      open: r2dbc_pool_allocated
      waiting: r2dbc_pool_pending
      queue_capacity: r2dbc_pool_max_pending
    derive:
      lost_slots: max(0, open - busy - idle)
    size_setting: spring.r2dbc.pool.max-size
    missing:
      hold_seconds: R2DBC's pool exports gauges only.

  - kind: db_pool
    title: OpenTelemetry database pool
    role: borrowed
    slots: connections
    pool_names: ["{db_client_connection_pool_name}", "{pool_name}"]
    gauges:
      size: [db_client_connection_max, db_client_connections_max]
      busy:
        - db_client_connection_count{db_client_connection_state="used"}
        - db_client_connection_count{state="used"}
        - db_client_connections_usage{state="used"}
      idle:
        - db_client_connection_count{db_client_connection_state="idle"}
        - db_client_connection_count{state="idle"}
        - db_client_connections_usage{state="idle"}
      waiting: [db_client_connection_pending_requests, db_client_connections_pending_requests]
      # The conventions name no library, but the instrumentation's scope or a default name does.
      of_hikari:
        - db_client_connection_max{otel_scope_name=~".*hikaricp.*"}
        - db_client_connections_max{otel_scope_name=~".*hikaricp.*"}
        - db_client_connection_max{db_client_connection_pool_name=~"HikariPool.*"}
        - db_client_connections_max{pool_name=~"HikariPool.*"}
    timers:
      hold: [db_client_connection_use_time in s, db_client_connections_use_time in ms]
      wait: [db_client_connection_wait_time in s, db_client_connections_wait_time in ms]
    counters:
      rejections: [db_client_connection_timeouts, db_client_connections_timeouts]
    derive:
      open: busy + idle
    known_as: {of_hikari: hikari}
    hold_truncated: detect
    yields_to: [hikari, agroal, druid]
    missing:
      hold_seconds: >-
        This library's instrumentation records no `use_time`. The Java agent records it for
        HikariCP.
    note: >-
      The old (`db.client.connections`) and the new (`db.client.connection`) conventions. Reported
      as `hikari` when its instrumentation scope or its name says so.

  - kind: jdbc
    title: Spring Boot data source
    role: borrowed
    slots: connections
    pool_names: "{name}"
    default_pools: dataSource
    gauges:
      size: jdbc_connections_max
      busy: jdbc_connections_active
      idle: jdbc_connections_idle
    derive:
      size: if(size < 0, infinity, size)
      open: busy + idle
    yields_to: [hikari, agroal, druid, db_pool]
    missing:
      hold_seconds: >-
        `jdbc.connections` has gauges only. With HikariCP, keep `hikaricp.*` in the metrics
        pipeline.
    note: Used for a data source that has no metrics of its own, such as Tomcat JDBC.

  - kind: commons_pool2
    title: commons-pool2
    role: borrowed
    slots: objects
    pool_names: ["{apache_commons_pool_pool_name}", "{name}"]
    gauges:
      size: apache_commons_pool_object_max
      busy:
        - commons_pool2_num_active
        - apache_commons_pool_object_count{apache_commons_pool_object_state="used"}
      idle:
        - commons_pool2_num_idle
        - apache_commons_pool_object_count{apache_commons_pool_object_state="idle"}
      waiting: [commons_pool2_num_waiters, apache_commons_pool_object_pending_requests]
      mean_hold_seconds: commons_pool2_mean_active in ms
      mean_wait_seconds: commons_pool2_mean_borrow_wait in ms
    counters:
      completions: commons_pool2_returned
      acquisitions: commons_pool2_borrowed
    derive:
      open: busy + idle
      hold_seconds: mean_hold_seconds * completions
      wait_seconds: mean_wait_seconds * acquisitions
    hold_truncated: yes
    size_setting: GenericObjectPoolConfig.setMaxTotal
    missing:
      size: >-
        commons-pool2 exports no capacity. Copy `maxTotal` (8 by default) to the pool's `size` in
        the config file.
    note: >-
      Micrometer gives the library's mean times over its last 100 borrows, and no size. The
      OpenTelemetry Java agent, from 2.31, gives the size and no times.

  - kind: httpclient
    title: Apache HttpClient
    role: borrowed
    slots: connections
    pool_names: "{httpclient}"
    gauges:
      max_size: httpcomponents_httpclient_pool_total_max
      route_limit: httpcomponents_httpclient_pool_route_max_default
      busy: httpcomponents_httpclient_pool_total_connections{state="leased"}
      idle: httpcomponents_httpclient_pool_total_connections{state="available"}
      waiting: httpcomponents_httpclient_pool_total_pending
    derive:
      open: busy + idle
      # The limit per route binds first. Count only the routes that open connections prove.
      routes: max(1, ceil(highest(first(open, busy)) / route_limit))
      size: first(min(max_size, route_limit * routes), max_size)
    size_setting: setDefaultMaxPerRoute and setMaxTotal
    missing:
      hold_seconds: HttpClient's pool exports gauges only.
    note: The size is the limit per route times the routes in evidence, up to the total limit.

  - kind: reactor_netty
    title: Reactor Netty
    role: borrowed
    slots: connections
    pool_names: ["{name}/{remote_address}", "{name}"]
    gauges:
      size: reactor_netty_connection_provider_max_connections
      busy: reactor_netty_connection_provider_active_connections
      idle: reactor_netty_connection_provider_idle_connections
      open: reactor_netty_connection_provider_total_connections
      waiting: reactor_netty_connection_provider_pending_connections
      queue_capacity: reactor_netty_connection_provider_max_pending_connections
    counters:
      # This timer counts only callers that waited, so its count is no count of acquisitions.
      wait_seconds:
        - reactor_netty_connection_provider_pending_connections_time_seconds_sum in s
        - reactor_netty_connection_provider_pending_connections_time_milliseconds_sum in ms
        - reactor_netty_connection_provider_pending_connections_time_sum
    derive:
      queue_capacity: if(queue_capacity < 0, infinity, queue_capacity)
      lost_slots: max(0, open - busy - idle)
    size_setting: ConnectionProvider.Builder.maxConnections
    missing:
      hold_seconds: Reactor Netty exports no hold time.
    note: One pool for each remote address. Needs `ConnectionProvider.Builder.metrics(true)`.

  - kind: bulkhead
    title: Resilience4j bulkhead
    role: borrowed
    slots: permits
    pool_names: "{name}"
    gauges:
      size: resilience4j_bulkhead_max_allowed_concurrent_calls
      free: resilience4j_bulkhead_available_concurrent_calls
    derive:
      busy: size - free
    size_setting: resilience4j.bulkhead.instances.NAME.max-concurrent-calls
    missing:
      hold_seconds: A bulkhead exports gauges only.

  - kind: thread_bulkhead
    title: Resilience4j thread-pool bulkhead
    slots: threads
    pool_names: "{name}"
    gauges:
      size: resilience4j_bulkhead_max_thread_pool_size
      busy: resilience4j_bulkhead_active_thread_count
      open: resilience4j_bulkhead_thread_pool_size
      waiting: resilience4j_bulkhead_queue_depth
      queue_capacity: resilience4j_bulkhead_queue_capacity
    size_setting: resilience4j.thread-pool-bulkhead.instances.NAME.max-thread-pool-size
    missing:
      hold_seconds: A bulkhead exports gauges only.

  - kind: go_sql
    title: Go database/sql
    role: borrowed
    slots: connections
    pool_names: "{db_name}"
    gauges:
      size: [go_sql_max_open_connections, go_sql_stats_connections_max_open]
      busy: [go_sql_in_use_connections, go_sql_stats_connections_in_use]
      open: [go_sql_open_connections, go_sql_stats_connections_open]
    counters:
      wait_seconds: [go_sql_wait_duration, go_sql_stats_connections_blocked]
    derive:
      size: if(size == 0, infinity, size)
      waiting: wait_seconds / seconds
    size_setting: DB.SetMaxOpenConns
    missing:
      hold_seconds: database/sql exports no count of borrows and no hold time.
    note: Waiting is the mean over each interval. A maximum of 0 is no bound.

  - kind: pgbouncer
    title: PgBouncer
    slots: connections
    pool_names: ["{name}", "{database}", "{db}"]
    own_labels: [host, port]
    gauges:
      size_per_user: pgbouncer_databases_pool_size
      cap: pgbouncer_databases_max_connections
      busy: [pgbouncer_pools_server_active_connections, pgbouncer_pools_sv_active]
      waiting: [pgbouncer_pools_client_waiting_connections, pgbouncer_pools_cl_waiting]
    counters:
      completions:
        - pgbouncer_stats_totals_sql_transactions_pooled
        - pgbouncer_stats_sql_transactions_pooled
        - pgbouncer_total_xact_count
      transaction_seconds:
        - pgbouncer_stats_totals_server_in_transaction
        - pgbouncer_stats_server_in_transaction
        - pgbouncer_total_xact_time in us
      wait_seconds:
        - pgbouncer_stats_totals_client_wait
        - pgbouncer_stats_client_wait
        - pgbouncer_total_wait_time in us
    derive:
      # Each user has a pool, and the busiest fills first, so the others count by their use of
      # theirs. Steps of a quarter keep noise from looking like a resize.
      queued_at: >-
        median(if(waiting > 0 and busy >= size_per_user, busy / size_per_user, unknown))
      users: >-
        max(1, floor(4 * first(min(spread(busy), queued_at), spread(busy), 1) + 0.2) / 4)
      capped: first(cap > 0 and cap < size_per_user * users, 0)
      size: if(capped, cap, floor(size_per_user * users))
      setting_copies: if(capped, 1, users)
      # The transaction clock starts before a server is found.
      hold_seconds: transaction_seconds - wait_seconds
      acquisitions: completions
    size_setting: pool_size in pgbouncer.ini
    size_settings: {capped: max_db_connections in pgbouncer.ini}
    missing:
      size: >-
        Keep `pgbouncer_databases_pool_size` (in Telegraf, add `databases` to `show_commands`), or
        give the pool's `size` in the config file.
    note: >-
      Transaction mode. One pool for each database: `pool_size` for its busiest user, the others in
      proportion, and at most `max_db_connections`. Exporter or Telegraf.

  - kind: executor
    title: JDK executors and ForkJoinPool
    slots: threads
    pool_names: "{name}"
    default_pools: [applicationTaskExecutor, taskScheduler]
    gauges:
      core: "*executor_pool_core"
      max_size: "*executor_pool_max"
      parallelism: "*executor_parallelism"
      busy: "*executor_active"
      open: "*executor_pool_size"
      waiting: "*executor_queued"
      remaining: "*executor_queue_remaining"
    timers:
      hold: "*executor"
      wait: "*executor_idle"
    counters:
      completed: "*executor_completed"
    derive:
      queue_capacity: >-
        if(known(parallelism) or remaining > 1e9, infinity, median(remaining + waiting))
      # A JDK pool grows past its core size only when its queue is full.
      size: >-
        first(parallelism, if(queue_capacity > 1e9, max(1, core), max_size),
        if(core == max_size, core, unknown))
      core_size: if(core < max_size and queue_capacity < 1e9, max(1, core), unknown)
      # A scheduler's queue holds future timers. It has no maximum, its free room never falls, and
      # its tasks sit in the queue beside idle threads.
      scheduler: >-
        first(median(max_size > 1e9 and remaining == 2147483647 and waiting > 0 and busy < core), 0)
      waiting: if(scheduler, unknown, waiting)
      # Tasks that bypass the timed wrapper leave its timers at 0.
      timed: first(highest(completions) > 0, 0) or first(highest(completed) == 0, 1)
      hold_seconds: if(timed, hold_seconds, unknown)
      wait_seconds: if(timed, wait_seconds, unknown)
      acquisitions: if(timed, acquisitions, unknown)
      completions: if(timed and known(highest(completions)), completions, completed)
    size_setting: corePoolSize and maximumPoolSize
    missing:
      size: >-
        Keep `executor.pool.core`, `executor.pool.max` and `executor.queue.remaining` in the metrics
        pipeline, or give the pool's `size` in the config file. An executor on virtual threads has
        none.
      hold_seconds: >-
        Submit tasks through the executor that `ExecutorServiceMetrics.monitor(registry, executor,
        name)` returns. Spring Boot does not wrap its own.
    note: >-
      With an unbounded queue the size is the core size. A scheduler's queue is not counted as
      waiting.

  - kind: listener
    title: Spring Kafka listeners
    role: consumer
    slots: threads
    pool_names: ["{spring_kafka_listener_id}", "{name}"]
    timers:
      hold: spring_kafka_listener{result!="failure",error=~"|none"}
      failure: ['spring_kafka_listener{result="failure"}', 'spring_kafka_listener{error!~"|none"}']
    gauges:
      busy:
        - spring_kafka_listener_active_seconds_active_count
        - spring_kafka_listener_active_seconds_gcount
        - spring_kafka_listener_active_seconds_count
    size_setting: spring.kafka.listener.concurrency
    missing:
      waiting: >-
        Keep `kafka.consumer.*` in the metrics pipeline. Without it a stuck thread looks idle, a
        backlog looks like load, and a batch counts as one record.
    note: >-
      The timer or the observation. Lag, partitions and the records in a batch come from the Kafka
      client's metrics.

  - kind: kafka_consumer
    title: Kafka consumers
    role: consumer
    slots: threads
    pool_names: ["{client_id}", "{client-id}"]
    gauges:
      assigned: [kafka_consumer_coordinator_assigned_partitions, kafka_consumer_assigned_partitions]
      all_lag:
        - kafka_consumer_fetch_manager_records_lag{partition!=""}
        - kafka_consumer_records_lag{partition!=""}
      dotted_lag:
        - kafka_consumer_fetch_manager_records_lag{partition!="",topic=~".*[.].*"}
        - kafka_consumer_records_lag{partition!="",topic=~".*[.].*"}
      all_lead:
        - kafka_consumer_fetch_manager_records_lead{partition!=""}
        - kafka_consumer_records_lead{partition!=""}
      dotted_lead:
        - kafka_consumer_fetch_manager_records_lead{partition!="",topic=~".*[.].*"}
        - kafka_consumer_records_lead{partition!="",topic=~".*[.].*"}
      seconds_since_poll: kafka_consumer_last_poll_seconds_ago
      network_thread: kafka_consumer_time_between_network_thread_poll_max
      of_spring: kafka_consumer_coordinator_assigned_partitions{spring_id!=""}
    counters:
      # Micrometer drops the total once it finds the counts by topic, after a minute.
      consumed:
        - kafka_consumer_fetch_manager_records_consumed{topic=""}
        - kafka_consumer_records_consumed{topic=""}
      by_topic:
        - kafka_consumer_fetch_manager_records_consumed{topic!=""}
        - kafka_consumer_records_consumed{topic!=""}
      dotted:
        - kafka_consumer_fetch_manager_records_consumed{topic=~".*[.].*"}
        - kafka_consumer_records_consumed{topic=~".*[.].*"}
      idle_seconds: [kafka_consumer_io_wait_time_ns in ns, kafka_consumer_io_waittime in ns]
    derive:
      # Clients from 4.1 report a topic with a dot in its name twice, once with an underscore.
      twins: first(if(series(by_topic) >= 2 * series(dotted), series(dotted), 0), 0)
      by_topics: if(twins > 0, by_topic - dotted, by_topic)
      # As deltas, the total then reads 0, and the first count by topic is all since the start.
      switched: first(previous(consumed) > 0 and first(consumed, 0) == 0 and by_topics > 0, 0)
      fetched: if(switched, unknown, first(max(consumed, by_topics), consumed, by_topics))
      lag: if(twins > 0, all_lag - first(dotted_lag, 0), all_lag)
      lead: if(twins > 0, all_lead - first(dotted_lead, 0), all_lead)
      # Records are counted once their whole fetch has been polled, which under a backlog takes
      # minutes. The lead over the start of the log moves with each poll.
      behind: first(lag > 2 * assigned or seconds_since_poll > 0, 0)
      advance: if(assigned == previous(assigned), lead - previous(lead), unknown)
      polled: >-
        if(first(behind or previous(behind), 0) and known(lead), if(advance >= 0, advance, unknown),
        fetched)
      # The default assignor shares out each topic on its own.
      partitions: assigned / first(series(by_topic) - twins, 1)
      # Under group.protocol=consumer it is a background thread that waits for the network.
      working_seconds: if(known(highest(network_thread)), unknown, seconds - idle_seconds)
    known_as: {of_spring: listener}
    missing:
      hold_seconds: >-
        Keep `spring.kafka.listener` in the metrics pipeline. `kafka.consumer.io.wait.time.ns.total`
        stands in for it, but not for batches or under `group.protocol=consumer`.
    note: >-
      Reported as `listener`. Without a listener's timer, the time that a client does not wait for
      records is taken as its work.

  - kind: http_client
    title: HTTP clients
    role: call
    pool_names:
      - "{client_name}"
      - "{clientName}"
      - "{peer_service}"
      - "{server_address}:{server_port}"
      - "{server_address}"
      - "{net_peer_name}:{net_peer_port}"
      - "{net_peer_name}"
    timers:
      hold: [http_client_requests, http_client_request_duration, http_client_duration in ms]
    gauges:
      busy:
        - http_client_requests_active_seconds_active_count
        - http_client_requests_active_seconds_gcount
        - http_client_requests_active_seconds_count
        - http_client_requests_active_milliseconds_count
        - http_client_requests_active_count
        - http_client_requests_active_active_tasks
        - http_client_requests_active_active
        - http_client_active_requests
    counters:
      rejections:
        - http_client_requests_seconds_count{status=~"5..|429|IO_ERROR|CLIENT_ERROR"}
        - http_client_requests_milliseconds_count{status=~"5..|429|IO_ERROR|CLIENT_ERROR"}
        - http_client_requests_count{status=~"5..|429|IO_ERROR|CLIENT_ERROR"}
        - http_client_request_duration_seconds_count{error_type!~"|4[01].|42[0-8]"}
        - http_client_request_duration_count{error_type!~"|4[01].|42[0-8]"}
    derive:
      size: infinity
    note: Spring Boot times only the clients that are made from its builders.

  - kind: rpc_client
    title: gRPC and other RPC clients
    role: call
    pool_names:
      - "{peer_service}"
      - "{grpc_target}"
      - "{server_address}:{server_port}"
      - "{server_address}"
      - "{net_peer_name}"
      - "{rpc_service}"
      - "{grpc_service}"
    timers:
      hold:
        - grpc_client_attempt_duration in s
        - grpc_client_call_duration in s
        - rpc_client_call_duration in s
        - rpc_client_duration in ms
        - grpc_client_handling
    derive:
      size: infinity
    note: Without an address, the target is the name of the RPC service.

  - kind: grpc_client
    title: Micrometer's gRPC client
    role: call
    pool_names: "{service}"
    timers:
      hold: grpc_client_processing_duration
    derive:
      size: infinity
    yields_to: rpc_client

  - kind: istio
    title: Istio
    role: call
    pool_names: "{destination_service}"
    # The caller has a namespace in its name only if the scraper labels its pod with one.
    caller_names:
      - "{k8s_namespace_name}/{source_canonical_service}"
      - "{namespace}/{source_canonical_service}"
      - "{kubernetes_namespace}/{source_canonical_service}"
      - "{source_canonical_service}"
    timers:
      hold: istio_request_duration{reporter="source"}
    counters:
      rejections: istio_request_duration_milliseconds_count{reporter="source",response_code=~"5..|429|0"}
    note: Used only for a service that reports no calls itself.

  - kind: service_graph
    title: The service graph of the Collector or Tempo
    role: call
    pool_names: "{server}"
    caller_names:
      - "{client_service_namespace}/{client}"
      - "{client_k8s_namespace_name}/{client}"
      - "{client}"
    timers:
      hold: traces_service_graph_request_client{connection_type=~"|virtual_node"} in s
    note: Used only where nothing above reports calls. It must see every trace, before any sampling.

  - kind: requests
    title: Request timers
    role: process
    timers:
      request:
        - http_server_requests
        - http_server_request_duration
        - http_server_duration in ms
        - rails_request_duration
        - http_request_duration
        - ruby_http_request_duration
        - vertx_http_server_response_time
    routes:
      - "{uri}"
      - "{http_route}"
      - "{route}"
      - "{path}"
      - "{handler}"
      - "{http_target}"
      - "{endpoint}"
      - "/{controller}/{action}"
    methods: ["{method}", "{http_request_method}", "{http_method}"]
    failures:
      status: 5.*|429
      http_response_status_code: 5.*|429
      http_status_code: 5.*|429
      status_code: 5.*|429
      code: 5.*|429
      error_type: .+
      outcome: SERVER_ERROR
    gauges:
      in_flight:
        - http_server_requests_active_seconds_active_count
        - http_server_requests_active_seconds_gcount
        - http_server_requests_active_seconds_count
        - http_server_requests_active_milliseconds_count
        - http_server_requests_active_count
        - http_server_requests_active_active_tasks
        - http_server_requests_active_active
        - http_server_active_requests
        - http_requests_in_progress
        - http_requests_inprogress
        - http_requests_in_flight
        - jetty_requests_active
        - jetty_stats_requests_active
        - vertx_http_server_active_requests
      sockets:
        - tomcat_connections_current
        - jetty_connections_current
        - http_server_active_connections
        - http_server_connections_seconds_active_count
        - reactor_netty_http_server_connections
        - kestrel_active_connections
        - vertx_http_server_active_connections
        - tomcat_threadpool_connectioncount
        - Catalina_ThreadPool_connectionCount
        - catalina_threadpool_connectioncount
    missing:
      requests: >-
        Keep `http.server.requests` (Micrometer) or `http.server.request.duration` (OpenTelemetry)
        in the metrics pipeline.
      request_pool: >-
        For Tomcat under Spring Boot, set `server.tomcat.mbeanregistry.enabled=true`. With the
        OpenTelemetry Java agent, set `otel.jmx.target.system=tomcat` too. Undertow and Netty export
        no request pool.
    note: Split into successes, failures (status 429, and 500 and above) and probes.

  - kind: grpc
    title: gRPC server timers
    role: process
    own_labels: [service, methodType]
    timers:
      request:
        - grpc_server
        - grpc_server_processing_duration
        - rpc_server_call_duration
        - rpc_server_duration in ms
        - grpc_server_call_duration
    routes: ["/{rpc_service}/{rpc_method}", "/{rpc_method}", "/{grpc_method}", "/{service}/{method}"]
    failures:
      grpc_status_code: UNKNOWN|DEADLINE_EXCEEDED|RESOURCE_EXHAUSTED|UNIMPLEMENTED|INTERNAL|UNAVAILABLE|DATA_LOSS
      statusCode: UNKNOWN|DEADLINE_EXCEEDED|RESOURCE_EXHAUSTED|UNIMPLEMENTED|INTERNAL|UNAVAILABLE|DATA_LOSS
      grpc_status: UNKNOWN|DEADLINE_EXCEEDED|RESOURCE_EXHAUSTED|UNIMPLEMENTED|INTERNAL|UNAVAILABLE|DATA_LOSS
      rpc_response_status_code: UNKNOWN|DEADLINE_EXCEEDED|RESOURCE_EXHAUSTED|UNIMPLEMENTED|INTERNAL|UNAVAILABLE|DATA_LOSS
      rpc_grpc_status_code: 2|4|8|12|13|14|15
      error_type: .+
    note: >-
      From Micrometer, OpenTelemetry or grpc-java. Of an HTTP and a gRPC timer in one process, only
      the busier is read.

  - kind: process
    title: Process CPU, garbage collection, compilation and uptime
    role: process
    counters:
      cpu_time_seconds:
        # Micrometer counts nanoseconds and OpenTelemetry seconds, under the same names.
        - process_cpu_time{__format__=~"influx_line|telegraf_json",state="",cpu_mode=""} in ns
        - process_cpu_time{state!="wait",cpu_mode!~"wait|iowait"}
        - jvm_cpu_time
        - process_cpu
      compilation_seconds:
        - jvm_compilation_time in ms
        # The JMX exporter's default name for the MBean, with and without lowercaseOutputName.
        - java_lang_Compilation_TotalCompilationTime in ms
        - java_lang_compilation_totalcompilationtime in ms
        - dotnet_jit_compilation_time in s
    timers:
      gc:
        - jvm_gc_pause
        - jvm_gc_duration{jvm_gc_name!~".*(Cycles|Concurrent).*"} in s
    gauges:
      cores: [system_cpu_count, jvm_cpu_count, go_sched_gomaxprocs]
      # Where the server does not count its sockets, a rise in open files shows one.
      sockets: [process_files_open_files, process_files_open, process_open_fds]
      cpu_share: [process_cpu_usage, jvm_cpu_recent_utilization]
      uptime_seconds:
        - process_uptime{__format__=~"influx_line|telegraf_json"} in ms
        - process_uptime
      start_time_seconds:
        - process_start_time{__format__=~"influx_line|telegraf_json"} in ms
        - process_start_time
    derive:
      # The share covers the time since anyone last read it, so it cannot speak for a long interval.
      cpu_seconds: >-
        first(cpu_time_seconds, if(not(known(highest(cpu_time_seconds))) and seconds <= 120,
        cpu_share * cores * seconds, unknown))
    missing:
      cpu_time_seconds: >-
        Export `process.cpu.time` (Micrometer 1.13 or later), `jvm.cpu.time` or
        `process_cpu_seconds_total`.
      cores: >-
        Export `system.cpu.count` or cAdvisor's `container_spec_cpu_quota`, or give the service's
        `cores` in the config file.
    note: Without CPU time, the sampled CPU share stands in.

  - kind: keycloak
    title: Keycloak
    role: process
    own_labels: [cluster, cache_manager]
    gauges:
      keycloak:
        - vendor_cluster_size{cache_manager="keycloak"}
        - http_server_requests_seconds_count{uri="/realms/{realm}/protocol/{protocol}/token"}
    note: Tells Keycloak from other Quarkus applications, so that advice names its options.

  - kind: unread_pool
    title: Pools that no entry reads
    role: process
    pool_names: "{unread_metrics}"
    gauges:
      # No library exports this. The recogniser makes it from gauges that are named like a pool's.
      unread_pool: poolsight_unread_pool_waiting
    note: Noticed when full with callers waiting. See [Adding a pool](#adding-a-pool).

  - kind: container
    title: cAdvisor and Kubernetes limits
    role: container
    pool_names: ["{exported_container}", "{container}", "{k8s_container_name}", "{container_name}"]
    gauges:
      quota: container_spec_cpu_quota
      period: container_spec_cpu_period
      limit: ['kube_pod_container_resource_limits{resource="cpu"}', k8s_container_cpu_limit]
    counters:
      cpu_periods: container_cpu_cfs_periods
      throttled_periods: container_cpu_cfs_throttled_periods
      cpu_seconds: ['container_cpu_usage{cpu=~"|total"}', container_cpu_time in s]
    derive:
      cores: first(if(quota > 0, quota / period, unknown), limit)
    note: Joined to the replica by pod. The quota overrides the processors that the process sees.

  - kind: postgresql
    title: PostgreSQL
    role: database
    pool_names: ["{datname}", "{postgresql_database_name}"]
    gauges:
      max_size: [pg_settings_max_connections, postgresql_connection_max]
      for_superusers: pg_settings_superuser_reserved_connections
      for_reserved_roles: pg_settings_reserved_connections
      open: [pg_stat_database_numbackends, postgresql_backends]
    counters:
      commits: [pg_stat_database_xact_commit, postgresql_commits]
      rollbacks: [pg_stat_database_xact_rollback, postgresql_rollbacks]
    derive:
      completions: commits + first(rollbacks, 0)
      # An exporter that reads several servers mixes their figures.
      max_size: if(series(max_size) > 1, unknown, max_size)
      size: max_size - first(for_superusers, 3) - first(for_reserved_roles, 0)
    note: postgres_exporter, or the Collector's receiver. One server for each exporter.

  - kind: mysql
    title: MySQL and MariaDB
    role: database
    gauges:
      max_size: mysql_global_variables_max_connections
      open: mysql_global_status_threads_connected
    counters:
      # A statement under autocommit is not counted as a commit.
      completions: [mysql_global_status_questions, mysql_global_status_queries]
    derive:
      size: max_size
    note: mysqld_exporter. Statements stand in for transactions.

  - kind: host
    title: Hosts of databases
    role: host
    counters:
      idle_seconds:
        - node_cpu{mode="idle"}
        - system_cpu_time{state="idle"} in s
        - system_cpu_time{cpu_mode="idle"} in s
      waiting_seconds:
        - node_cpu{mode="iowait"}
        - system_cpu_time{state="wait"} in s
        - system_cpu_time{cpu_mode="iowait"} in s
      working_seconds:
        - node_cpu{mode=~"user|nice|system|irq|softirq|steal"}
        - system_cpu_time{state=~"user|nice|system|interrupt|softirq|steal"} in s
        - system_cpu_time{cpu_mode=~"user|nice|system|interrupt|softirq|steal"} in s
    derive:
      all: idle_seconds + first(waiting_seconds, 0) + working_seconds
      # One series may be the sum over all the cores.
      cores: >-
        if(series(idle_seconds) > 1, series(idle_seconds),
        max(1, floor(median(all / seconds) + 0.5)))
      # The share is exact, where the length of an interval is only as good as its timestamps.
      cpu_seconds: working_seconds / all * cores * seconds
    note: Node exporter, or the Collector's `hostmetrics`. Joined to a database by host name.

  - kind: docker
    title: Containers of databases, outside Kubernetes
    role: host
    pool_names: ["{container_label_com_docker_compose_service}", "{name}"]
    gauges:
      quota: container_spec_cpu_quota{name!="",pod="",pod_name=""}
      period: container_spec_cpu_period{name!="",pod="",pod_name=""}
    counters:
      cpu_seconds: container_cpu_usage{name!="",pod="",pod_name="",cpu=~"|total"}
    derive:
      cores: if(quota > 0, quota / period, unknown)
    note: cAdvisor. Joined to a database whose host is the container's name.
