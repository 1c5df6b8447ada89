package dev.poolsight.testkit.sim;

import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes a replica's metrics with the names and quirks of Spring Boot's Prometheus endpoint. */
final class Exposition {
  private static final double SCRAPE_SECONDS = 0.015;
  private static final int FILES_AT_REST = 27;

  private final Replica replica;
  private final long timeMillis;
  private String identity;
  private final Map<String, StringBuilder> families = new LinkedHashMap<>();

  private Exposition(Replica replica, long timeMillis) {
    this.replica = replica;
    this.timeMillis = timeMillis;
    identity =
        "{application=\""
            + replica.service.name
            + "\""
            + label("instance", replica.instance)
            + (Double.isFinite(replica.service.quotaCores) ? pod() : "");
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
    return new Scrape(replica.instance, timeMillis, String.join("", out.families.values()));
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
      gauge("tomcat_sessions_active_current_sessions", "", 0);
      return;
    }
    String name = label("name", slots.pool.name());
    boolean virtual = slots.size == Pool.UNBOUNDED;
    int open = Math.min(slots.size, Math.max(10, replica.sockets() + scraper));
    gauge("tomcat_threads_busy_threads", name, virtual ? -1 : busy);
    gauge("tomcat_threads_config_max_threads", name, virtual ? -1 : slots.size);
    gauge("tomcat_threads_current_threads", name, virtual ? -1 : Math.max(open, busy));
    gauge("tomcat_connections_config_max_connections", name, Replica.MAX_SOCKETS);
    gauge("tomcat_connections_current_connections", name, replica.sockets() + 1 + scraper);
    if (replica.service.allGauges) {
      gauge("tomcat_connections_keepalive_current_connections", name, replica.sockets() + scraper);
    }
    Timer all = new Timer(false);
    all.count = slots.holds.count + replica.scrapes.count;
    all.sumSeconds = slots.holds.sumSeconds + replica.scrapes.sumSeconds;
    timer("tomcat_global_request_seconds", name, all);
    counter(
        "tomcat_global_error_total",
        name,
        (double) replica.programs.stream().mapToLong(program -> program.failures.count).sum());
  }

  /** A long-task timer: its count and sum are of the requests now running, so both can fall. */
  private void activeRequests(int count) {
    String name = "http_server_requests_active_seconds";
    String labels =
        ",exception=\"none\",method=\"GET\",outcome=\"SUCCESS\",status=\"200\",uri=\"UNKNOWN\"";
    sample(family(name, "summary"), name + "_count", labels, Integer.toString(count));
    if (replica.service.allGauges) {
      DoubleSummaryStatistics ages =
          replica.active.stream().mapToDouble(Job::ageSeconds).summaryStatistics();
      sample(family(name, "summary"), name + "_sum", labels, Double.toString(ages.getSum()));
      gauge(name + "_max", labels, Math.max(0, ages.getMax()));
    }
  }

  private void hikari(Slots slots) {
    String pool = label("pool", slots.pool.name());
    gauge("hikaricp_connections", pool, Math.max(slots.busy, slots.open()));
    gauge("hikaricp_connections_active", pool, slots.busy);
    gauge("hikaricp_connections_idle", pool, Math.max(0, slots.open() - slots.busy));
    gauge("hikaricp_connections_max", pool, slots.size);
    gauge("hikaricp_connections_min", pool, slots.size);
    gauge("hikaricp_connections_pending", pool, slots.waiting());
    counter("hikaricp_connections_timeout_total", pool, (double) slots.refused);
    timer("hikaricp_connections_acquire_seconds", pool, slots.waits);
    timer("hikaricp_connections_usage_seconds", pool, slots.holds);
  }

  private void r2dbc(Slots slots) {
    String name = label("name", slots.pool.name());
    gauge("r2dbc_pool_acquired_connections", name, slots.busy);
    gauge("r2dbc_pool_allocated_connections", name, Math.max(slots.busy, slots.open()));
    gauge("r2dbc_pool_idle_connections", name, Math.max(0, slots.open() - slots.busy));
    gauge("r2dbc_pool_pending_connections", name, slots.waiting());
    gauge("r2dbc_pool_max_allocated_connections", name, slots.size);
    gauge("r2dbc_pool_max_pending_connections", name, slots.pool.queueCapacity());
  }

  private void agroal(Slots slots) {
    String name = label("datasource", slots.pool.name());
    gauge("agroal_active_count", name, slots.busy);
    gauge("agroal_available_count", name, Math.max(0, slots.mostBusy - slots.busy));
    gauge("agroal_awaiting_count", name, slots.waiting());
    counter("agroal_acquire_count_total", name, (double) slots.waits.count);
    gauge(
        "agroal_blocking_time_total_milliseconds", name, Math.floor(1000 * slots.waits.sumSeconds));
  }

  private void executor(Slots slots) {
    String name = label("name", slots.pool.name());
    gauge("executor_active_threads", name, slots.busy);
    counter("executor_completed_tasks_total", name, (double) slots.holds.count);
    gauge("executor_pool_core_threads", name, slots.open());
    gauge("executor_pool_max_threads", name, slots.size);
    gauge("executor_pool_size_threads", name, Math.max(slots.busy, slots.open()));
    gauge("executor_queue_remaining_tasks", name, slots.pool.queueCapacity() - slots.waiting());
    gauge("executor_queued_tasks", name, slots.waiting());
    if (slots.pool.kind() == Pool.Kind.EXECUTOR) {
      timer("executor_idle_seconds", name, slots.waits);
      timer("executor_seconds", name, slots.holds);
    }
  }

  /** Listeners share one group, so only their numbers tell their clients apart. */
  private void consumer(ConsumerGroup.Member thread, int number) {
    Topic.Metrics metrics = thread.topic.metrics();
    String id = thread.listener + "-" + thread.index;
    if (metrics == Topic.Metrics.OBSERVATION_AND_CLIENT && thread.calls.count > 0) {
      timer(
          "spring_kafka_listener_seconds",
          label("error", "none") + label("spring_kafka_listener_id", id),
          thread.calls);
    } else if (metrics == Topic.Metrics.TIMER_AND_CLIENT || metrics == Topic.Metrics.TIMER_ONLY) {
      timer(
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
    gauge("kafka_consumer_coordinator_assigned_partitions", client, thread.partitions.size());
    gauge("kafka_consumer_last_poll_seconds_ago", client, thread.secondsSincePoll());
    counter("kafka_consumer_io_wait_time_ns_total", client, Math.rint(thread.idleSeconds() * 1e9));
    counter(
        "kafka_consumer_fetch_manager_records_consumed_total",
        client + topic,
        (double) thread.polled);
    for (int partition : thread.partitions) {
      gauge(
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
      timer("http_server_requests_seconds", labels, timer);
    }
  }

  private void calls(HttpClient client) {
    String target = label("client_name", client.call.host());
    String uri = label("uri", client.call.uri());
    if (client.wasUsed()) {
      // A call in flight has no status yet, which Spring reports as the client's error.
      String unknown = label("exception", "none") + result("UNKNOWN", "CLIENT_ERROR");
      timer("http_client_requests_active_seconds", target + unknown + uri, client.inFlight());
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
      timer("http_client_requests_seconds", labels, timer);
    }
  }

  private static String result(String outcome, String status) {
    return label("method", "GET") + label("outcome", outcome) + label("status", status);
  }

  private void process() {
    if (replica.pauses.count > 0) {
      timer(
          "jvm_gc_pause_seconds",
          ",action=\"end of minor GC\",cause=\"G1 Evacuation Pause\",gc=\"G1 Young Generation\"",
          replica.pauses);
    }
    // Linux counts processor time in ticks of 10 ms.
    counter(
        "process_cpu_time_ns_total", "", Math.floor(replica.processor.usedSeconds() * 100) * 1e7);
    if (replica.service.coldStart.reported()) {
      counter(
          "jvm_compilation_time_ms_total",
          label("compiler", "HotSpot 64-Bit Tiered Compilers"),
          Math.floor(1000 * replica.compiler.elapsedSeconds));
    }
    gauge("process_start_time_seconds", "", Simulation.epochMillis(replica.startedSeconds) / 1e3);
    gauge("process_uptime_seconds", "", replica.agenda.now() - replica.startedSeconds);
    double quota = replica.service.quotaCores;
    gauge("system_cpu_count", "", Math.min(replica.service.cores, Math.ceil(quota)));
    if (replica.service.allGauges) {
      gauge("process_files_open_files", "", FILES_AT_REST + replica.sockets());
      usage(Math.min(replica.service.cores, quota));
    }
    if (Double.isFinite(quota)) {
      // These come from cAdvisor, which knows the pod but not the application.
      identity = "{container=\"app\"";
      String pod = pod();
      double periodMicros = Processor.PERIOD_SECONDS * 1e6;
      gauge("container_spec_cpu_quota", pod, Math.rint(quota * periodMicros));
      gauge("container_spec_cpu_period", pod, Math.rint(periodMicros));
      counter("container_cpu_cfs_periods_total", pod, (double) replica.processor.periods);
      counter(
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
    gauge(
        "process_cpu_usage",
        "",
        Math.min(1, (now.processSeconds() - last.processSeconds()) / offeredSeconds));
    gauge(
        "system_cpu_usage",
        "",
        Math.min(1, (now.hostSeconds() - last.hostSeconds()) / offeredSeconds));
    replica.lastRead = now;
  }

  private void gauge(String name, String labels, double value) {
    sample(family(name, "gauge"), name, labels, Double.toString(value));
  }

  private void counter(String name, String labels, double value) {
    sample(family(name, "counter"), name, labels, Double.toString(value));
  }

  private void timer(String name, String labels, Timer timer) {
    StringBuilder family = family(name, timer.buckets.length > 0 ? "histogram" : "summary");
    long below = 0;
    for (int i = 0; i < timer.buckets.length; i++) {
      below += timer.buckets[i];
      boolean last = i == Timer.BOUNDS_SECONDS.length;
      String bound = last ? "+Inf" : Double.toString(Timer.BOUNDS_SECONDS[i]);
      sample(family, name + "_bucket", labels + label("le", bound), Long.toString(below));
    }
    sample(family, name + "_count", labels, Long.toString(timer.count));
    sample(family, name + "_sum", labels, Double.toString(Math.rint(timer.sumSeconds * 1e9) / 1e9));
  }

  private StringBuilder family(String name, String type) {
    return families.computeIfAbsent(
        name, n -> new StringBuilder("# TYPE " + n + " " + type + "\n"));
  }

  private void sample(StringBuilder family, String name, String labels, String value) {
    family.append(name).append(identity).append(labels).append("} ");
    family.append(value).append(' ').append(timeMillis).append('\n');
  }

  private static String label(String key, String value) {
    return "," + key + "=\"" + value + "\"";
  }
}
