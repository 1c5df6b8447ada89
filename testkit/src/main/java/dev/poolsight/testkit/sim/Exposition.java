package dev.poolsight.testkit.sim;

import static dev.poolsight.testkit.sim.MetricText.label;

import java.util.DoubleSummaryStatistics;

/** Writes a replica's metrics with the names and quirks of Spring Boot's Prometheus endpoint. */
final class Exposition {
  private static final double SCRAPE_SECONDS = 0.015;
  private static final int FILES_AT_REST = 27;

  private final Replica replica;
  private final MetricText text;

  private Exposition(Replica replica, long timeMillis) {
    this.replica = replica;
    text = new MetricText(timeMillis);
    text.identify(
        "application",
        replica.service.name,
        label("instance", replica.instance)
            + (Double.isFinite(replica.service.quotaCores) ? pod() : ""));
  }

  static Scrape scrape(Replica replica, long timeMillis) {
    Exposition out = new Exposition(replica, timeMillis);
    replica.pools.values().forEach(out::pool);
    out.requests();
    for (int i = 0; i < replica.consumers.size(); i++) {
      out.consumer(replica.consumers.get(i), i + 1);
    }
    replica.clients.values().forEach(out::calls);
    out.process();
    if (out.scrapedByRequestPort()) {
      replica.scrapes.add(SCRAPE_SECONDS);
    }
    return new Scrape(replica.instance, timeMillis, out.text.toString());
  }

  private String pod() {
    return label("pod", replica.instance.replace(":8080", ""));
  }

  private boolean scrapedByRequestPort() {
    return replica.service.probesPerSecond > 0;
  }

  private void pool(Slots slots) {
    switch (slots.pool.kind()) {
      case TOMCAT -> tomcat(slots);
      case HIKARI -> hikari(slots);
      case R2DBC -> r2dbc(slots);
      case AGROAL -> agroal(slots);
      case EXECUTOR, UNTIMED_EXECUTOR -> executor(slots);
      case HIDDEN, LISTENER -> {}
    }
  }

  private void tomcat(Slots slots) {
    int scraper = scrapedByRequestPort() ? 1 : 0;
    int busy = Math.max(slots.busy, Math.min(slots.size, slots.busy + scraper));
    activeRequests(busy + replica.threadlessRequests);
    if (!replica.service.tomcatMetrics) {
      text.gauge("tomcat_sessions_active_current_sessions", "", 0);
      return;
    }
    String name = label("name", slots.pool.name());
    boolean virtual = slots.size == Pool.UNBOUNDED;
    int open = Math.min(slots.size, Math.max(10, replica.sockets() + scraper));
    text.gauge("tomcat_threads_busy_threads", name, virtual ? -1 : busy);
    text.gauge("tomcat_threads_config_max_threads", name, virtual ? -1 : slots.size);
    text.gauge("tomcat_threads_current_threads", name, virtual ? -1 : Math.max(open, busy));
    text.gauge("tomcat_connections_config_max_connections", name, Replica.MAX_SOCKETS);
    text.gauge("tomcat_connections_current_connections", name, replica.sockets() + 1 + scraper);
    if (replica.service.allGauges) {
      text.gauge(
          "tomcat_connections_keepalive_current_connections", name, replica.sockets() + scraper);
    }
    Timer all = new Timer(false);
    all.count = slots.holds.count + replica.scrapes.count;
    all.sumSeconds = slots.holds.sumSeconds + replica.scrapes.sumSeconds;
    text.timer("tomcat_global_request_seconds", name, all);
    text.counter(
        "tomcat_global_error_total",
        name,
        (double) replica.programs.stream().mapToLong(program -> program.failures.count).sum());
  }

  /** A long-task timer: its count and sum are of the requests now running, so both can fall. */
  private void activeRequests(int count) {
    String name = "http_server_requests_active_seconds";
    String labels =
        ",exception=\"none\",method=\"GET\",outcome=\"SUCCESS\",status=\"200\",uri=\"UNKNOWN\"";
    text.summaryPart(name, "_count", labels, Integer.toString(count));
    if (replica.service.allGauges) {
      DoubleSummaryStatistics ages =
          replica.active.stream().mapToDouble(Job::ageSeconds).summaryStatistics();
      text.summaryPart(name, "_sum", labels, Double.toString(ages.getSum()));
      text.gauge(name + "_max", labels, Math.max(0, ages.getMax()));
    }
  }

  private void hikari(Slots slots) {
    String pool = label("pool", slots.pool.name());
    text.gauge("hikaricp_connections", pool, Math.max(slots.busy, slots.open()));
    text.gauge("hikaricp_connections_active", pool, slots.busy);
    text.gauge("hikaricp_connections_idle", pool, Math.max(0, slots.open() - slots.busy));
    text.gauge("hikaricp_connections_max", pool, slots.size);
    text.gauge("hikaricp_connections_min", pool, slots.size);
    text.gauge("hikaricp_connections_pending", pool, slots.waiting());
    text.counter("hikaricp_connections_timeout_total", pool, (double) slots.refused);
    text.timer("hikaricp_connections_acquire_seconds", pool, slots.waits);
    text.timer("hikaricp_connections_usage_seconds", pool, slots.holds);
  }

  private void r2dbc(Slots slots) {
    String name = label("name", slots.pool.name());
    text.gauge("r2dbc_pool_acquired_connections", name, slots.busy);
    text.gauge("r2dbc_pool_allocated_connections", name, Math.max(slots.busy, slots.open()));
    text.gauge("r2dbc_pool_idle_connections", name, Math.max(0, slots.open() - slots.busy));
    text.gauge("r2dbc_pool_pending_connections", name, slots.waiting());
    text.gauge("r2dbc_pool_max_allocated_connections", name, slots.size);
    text.gauge("r2dbc_pool_max_pending_connections", name, slots.pool.queueCapacity());
  }

  private void agroal(Slots slots) {
    String name = label("datasource", slots.pool.name());
    text.gauge("agroal_active_count", name, slots.busy);
    text.gauge("agroal_available_count", name, Math.max(0, slots.mostBusy - slots.busy));
    text.gauge("agroal_awaiting_count", name, slots.waiting());
    text.counter("agroal_acquire_count_total", name, (double) slots.waits.count);
    text.gauge(
        "agroal_blocking_time_total_milliseconds", name, Math.floor(1000 * slots.waits.sumSeconds));
  }

  private void executor(Slots slots) {
    String name = label("name", slots.pool.name());
    text.gauge("executor_active_threads", name, slots.busy);
    text.counter("executor_completed_tasks_total", name, (double) slots.holds.count);
    text.gauge("executor_pool_core_threads", name, slots.open());
    text.gauge("executor_pool_max_threads", name, slots.size);
    text.gauge("executor_pool_size_threads", name, Math.max(slots.busy, slots.open()));
    text.gauge(
        "executor_queue_remaining_tasks", name, slots.pool.queueCapacity() - slots.waiting());
    text.gauge("executor_queued_tasks", name, slots.waiting());
    if (slots.pool.kind() == Pool.Kind.EXECUTOR) {
      text.timer("executor_idle_seconds", name, slots.waits);
      text.timer("executor_seconds", name, slots.holds);
    }
  }

  /** Listeners share one group, so only their numbers tell their clients apart. */
  private void consumer(ConsumerGroup.Member thread, int number) {
    Topic.Metrics metrics = thread.topic.metrics();
    String id = thread.listener + "-" + thread.index;
    if (metrics == Topic.Metrics.OBSERVATION_AND_CLIENT && thread.calls.count > 0) {
      text.timer(
          "spring_kafka_listener_seconds",
          label("error", "none") + label("spring_kafka_listener_id", id),
          thread.calls);
    } else if (metrics == Topic.Metrics.TIMER_AND_CLIENT || metrics == Topic.Metrics.TIMER_ONLY) {
      text.timer(
          "spring_kafka_listener_seconds",
          label("exception", "none") + label("name", id) + label("result", "success"),
          thread.calls);
    }
    if (metrics == Topic.Metrics.TIMER_ONLY) {
      return;
    }
    String client =
        label("client_id", metrics == Topic.Metrics.CLIENT_ONLY ? id : "consumer-group-" + number);
    String topic = thread.partitions.isEmpty() ? "" : label("topic", thread.listener);
    text.gauge("kafka_consumer_coordinator_assigned_partitions", client, thread.partitions.size());
    text.gauge("kafka_consumer_last_poll_seconds_ago", client, thread.secondsSincePoll());
    text.counter(
        "kafka_consumer_io_wait_time_ns_total", client, Math.rint(thread.idleSeconds() * 1e9));
    text.counter(
        "kafka_consumer_fetch_manager_records_consumed_total",
        client + topic,
        (double) thread.polled);
    for (int partition : thread.partitions) {
      text.gauge(
          "kafka_consumer_fetch_manager_records_lag",
          client + label("partition", Integer.toString(partition)) + topic,
          thread.lag[partition]);
    }
  }

  private void requests() {
    for (Program program : replica.programs) {
      String uri = program.work.uri();
      if (uri != null) {
        request(uri, "none", "SUCCESS", "200", program.successes);
        request(uri, "ServletException", "SERVER_ERROR", "500", program.failures);
      }
    }
    request("/actuator/prometheus", "none", "SUCCESS", "200", replica.scrapes);
  }

  private void request(String uri, String error, String outcome, String status, Timer timer) {
    // A label set appears only after its first request.
    if (timer.count > 0) {
      String labels =
          label("error", error)
              + label("exception", error)
              + result(outcome, status)
              + label("uri", uri);
      text.timer("http_server_requests_seconds", labels, timer);
    }
  }

  private void calls(HttpClient client) {
    String target = label("client_name", client.call.host());
    String uri = label("uri", client.call.uri());
    if (client.wasUsed()) {
      // A call in flight has no status yet, which Spring reports as the client's error.
      String unknown = label("exception", "none") + result("UNKNOWN", "CLIENT_ERROR");
      text.timer("http_client_requests_active_seconds", target + unknown + uri, client.inFlight());
    }
    call(target, "none", result("SUCCESS", "200") + uri, client.successes);
    call(target, "InternalServerError", result("SERVER_ERROR", "500") + uri, client.serverErrors);
    call(
        target,
        "ResourceAccessException",
        result("UNKNOWN", "CLIENT_ERROR") + uri,
        client.unanswered);
  }

  private void call(String target, String error, String rest, Timer timer) {
    if (timer.count > 0) {
      String labels = target + label("error", error) + label("exception", error) + rest;
      text.timer("http_client_requests_seconds", labels, timer);
    }
  }

  private static String result(String outcome, String status) {
    return label("method", "GET") + label("outcome", outcome) + label("status", status);
  }

  private void process() {
    if (replica.pauses.count > 0) {
      text.timer(
          "jvm_gc_pause_seconds",
          ",action=\"end of minor GC\",cause=\"G1 Evacuation Pause\",gc=\"G1 Young Generation\"",
          replica.pauses);
    }
    // Linux counts processor time in ticks of 10 ms.
    text.counter(
        "process_cpu_time_ns_total", "", Math.floor(replica.processor.usedSeconds() * 100) * 1e7);
    if (replica.service.coldStart.reported()) {
      text.counter(
          "jvm_compilation_time_ms_total",
          label("compiler", "HotSpot 64-Bit Tiered Compilers"),
          Math.floor(1000 * replica.compiler.elapsedSeconds));
    }
    text.gauge(
        "process_start_time_seconds", "", Simulation.epochMillis(replica.startedSeconds) / 1e3);
    text.gauge("process_uptime_seconds", "", replica.agenda.now() - replica.startedSeconds);
    double quota = replica.service.quotaCores;
    text.gauge("system_cpu_count", "", Math.min(replica.service.cores, Math.ceil(quota)));
    if (replica.service.allGauges) {
      text.gauge("process_files_open_files", "", FILES_AT_REST + replica.sockets());
      usage(Math.min(replica.service.cores, quota));
    }
    if (Double.isFinite(quota)) {
      // These come from cAdvisor, which knows the pod but not the application.
      text.identify("container", "app", "");
      String pod = pod();
      double periodMicros = Processor.PERIOD_SECONDS * 1e6;
      text.gauge("container_spec_cpu_quota", pod, Math.rint(quota * periodMicros));
      text.gauge("container_spec_cpu_period", pod, Math.rint(periodMicros));
      text.counter("container_cpu_cfs_periods_total", pod, (double) replica.processor.periods);
      text.counter(
          "container_cpu_cfs_throttled_periods_total",
          pod,
          (double) replica.processor.throttledPeriods);
    }
  }

  private void usage(double cores) {
    Replica.ProcessorUse last = replica.lastRead;
    Replica.ProcessorUse now =
        new Replica.ProcessorUse(
            replica.agenda.now(),
            replica.processor.usedSeconds(),
            replica.processor.hostUsedSeconds());
    double offeredSeconds =
        Math.max(Double.MIN_NORMAL, cores * (now.atSeconds() - last.atSeconds()));
    text.gauge(
        "process_cpu_usage",
        "",
        Math.min(1, (now.processSeconds() - last.processSeconds()) / offeredSeconds));
    text.gauge(
        "system_cpu_usage",
        "",
        Math.min(1, (now.hostSeconds() - last.hostSeconds()) / offeredSeconds));
    replica.lastRead = now;
  }
}
