package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.model.Waits;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** Findings about what limits a service, where that is not simply its busiest pool. */
final class LimitFindings {
  private LimitFindings() {}

  static void add(Scenario scenario, List<Finding> findings) {
    Outlook main = scenario.main();
    if (main == null || main.capacity() == null) {
      return;
    }
    processor(scenario, main, findings);
    TandemModel pipeline = scenario.pipeline();
    if (pipeline != null) {
      collapse(main, pipeline, findings);
      return;
    }
    for (Outlook outlook : scenario.outlooks()) {
      if (outlook.model() != null) {
        downstream(outlook, outlook.model(), findings);
      }
    }
    Network model = Objects.requireNonNull(main.model());
    if (findings.stream().noneMatch(FaultFindings::isOutage)) {
      innerPool(scenario, main, model, findings);
    }
    unmonitored(scenario, main, model, findings);
    slowReplica(main, model, findings);
  }

  private static void processor(Scenario scenario, Outlook main, List<Finding> findings) {
    Station cpu = scenario.processor();
    double throttled = scenario.fit().throttledRatio();
    if (cpu == null) {
      return;
    }
    double each = cpu.capacityPerSecond();
    boolean binds =
        (Station.Id.CPU.equals(main.limit()) && main.utilisation() > 0.5)
            || (main.sizes() != null && Station.Id.CPU.equals(main.sizes().ceiling()));
    if (!binds && !(throttled > 0.1)) {
      return;
    }
    // Bursts hit a quota well before the mean does, so a throttled service needs half of it spare.
    double utilisation =
        throttled > 0.1 ? Math.min(0.5, main.goal().utilisation()) : main.goal().utilisation();
    int replicas = main.goal().replicas(each * utilisation / main.goal().utilisation());
    Say say =
        throttled > 0.1 && main.utilisation() < main.goal().utilisation()
            ? Say.warning("cpu_limit", null)
            : Say.byLoad("cpu_limit", null, main);
    findings.add(
        say.fact("cores", cpu.servers())
            .fact("cpu_seconds_per_request", cpu.ownSeconds())
            .fact("capacity_per_second", each * scenario.replicas())
            .fact("throttled_ratio", throttled)
            .fact("replicas_needed", Math.max(replicas, scenario.replicas()))
            .that(
                "At %s of processor time a request, %s %s %s requests/s in each replica%s. More threads will not help: %s.",
                Words.duration(cpu.ownSeconds()),
                cpu.servers(),
                cpu.servers() == 1 ? "core carries" : "cores carry",
                each,
                throttled > 0.1
                    ? ", and the quota already throttles "
                        + Words.percent(throttled)
                        + " of periods"
                    : "",
                replicas > scenario.replicas()
                    ? "run " + Words.number(replicas) + " replicas, or add cores"
                    : "add replicas or cores as load grows"));
  }

  private static void collapse(Outlook main, TandemModel pipeline, List<Finding> findings) {
    double left = pipeline.overloadPerSecond();
    Sizes sizes = main.sizes();
    if (left > 0.9 * pipeline.capacityPerSecond() || sizes == null) {
      return;
    }
    String first = pipeline.steps().get(0).pool().name();
    String advised =
        sizes.pools().entrySet().stream()
            .map(size -> size.getKey() + "=" + size.getValue().needed())
            .collect(Collectors.joining(", "));
    findings.add(
        (main.overloaded()
                ? Say.critical("pipeline_collapse", first)
                : Say.warning("pipeline_collapse", first))
            .fact("capacity_per_second", pipeline.capacityPerSecond())
            .fact("overload_per_second", left)
            .that(
                "Above %s jobs/s, %s takes the processor from the stages after it, and throughput falls towards %s. Narrow it so that overload queues in front: %s.",
                pipeline.capacityPerSecond(), first, left, advised));
  }

  private static void downstream(Outlook outlook, Network model, List<Finding> findings) {
    Station hidden = model.first(Station.Kind.HIDDEN);
    if (hidden == null) {
      return;
    }
    Station.Id part = Station.Id.hidden(hidden.name());
    if (!part.equals(outlook.limit())
        && !(outlook.sizes() != null && part.equals(outlook.sizes().ceiling()))) {
      return;
    }
    double ceiling = TreeSizer.ceilingPerSecond(model, part);
    double factor = outlook.goal().capacityPerSecond() / ceiling;
    double quiet = model.holdSeconds(model.pool(hidden.name()));
    findings.add(
        Say.byLoad("downstream_limit", hidden.name(), outlook)
            .fact("capacity_per_second", ceiling)
            .fact("quiet_hold_seconds", quiet)
            .fact("service_seconds", hidden.ownSeconds())
            .fact("speed_up_factor", factor > 1 ? factor : Double.NaN)
            .that(
                "Hold time in %s rises with load from %s, so something unmeasured beneath it, such as a lock or a full database, allows about %s requests/s over all replicas. Do not grow the pool or add replicas: make that layer %s.",
                hidden.name(),
                Words.duration(quiet),
                ceiling,
                factor > 1.02
                    ? Words.number(factor) + " times as fast"
                    : "faster before load grows"));
  }

  private static void innerPool(
      Scenario scenario, Outlook main, Network model, List<Finding> findings) {
    Station.Id limit = main.limit();
    ServiceFit.Pool top = scenario.find(model.top().name());
    if (limit == null
        || top == null
        || limit.kind() != Station.Kind.POOL
        || limit.name().equals(top.info().name())
        || !model.top().bounded()) {
      return;
    }
    if (main.overloaded() || (main.asItIs() && top.pressure().utilisation() > 0.85)) {
      ServiceFit.Pool inner = scenario.pool(limit.name());
      findings.add(
          Say.byLoad("inner_pool_limit", limit.name(), main)
              .fact("outer_size", scenario.size(top))
              .fact("inner_size", scenario.size(inner))
              .fact("waiting", main.asItIs() ? inner.pressure().waiting() : Double.NaN)
              .that(
                  "%s fills up only because its %s wait for %s. Grow that pool, not %s.",
                  top.info().name(),
                  top.info().slots(),
                  Words.slots(scenario, inner),
                  top.info().name()));
    }
  }

  private static void unmonitored(
      Scenario scenario, Outlook main, Network model, List<Finding> findings) {
    Station top = model.top();
    double total = model.holdSeconds(top);
    Station cpu = model.first(Station.Kind.CPU);
    double outside = top.ownSeconds() - (cpu == null ? 0 : cpu.ownSeconds());
    List<Station> inner = model.innerPools(top).stream().filter(Station::bounded).toList();
    Waits waits =
        new Waits(
            model,
            Math.min(main.loadPerSecond(), Objects.requireNonNull(main.capacity()).estimate()));
    Station busiest =
        inner.stream().max(Comparator.comparingDouble(waits::utilisation)).orElse(null);
    if (busiest != null
        && outside > 0.7 * total
        && waits.utilisation(busiest) < 0.35
        && !main.holdsLimit(busiest.name())
        && !scenario.fit().lifetime()) {
      findings.add(
          Say.info("unmonitored_time", busiest.name())
              .fact("unmonitored_seconds", outside)
              .fact("request_seconds", total)
              .fact("utilisation", waits.utilisation(busiest))
              .that(
                  "%s is %s used, and a larger one would change nothing: %s of each request's %s is spent outside the monitored pools and off the processor. Look at remote calls and locks, with a trace or a wall-clock profile.",
                  busiest.name(),
                  Words.percent(waits.utilisation(busiest)),
                  Words.duration(outside),
                  Words.duration(total)));
    }
  }

  private static void slowReplica(Outlook main, Network model, List<Finding> findings) {
    Skew skew = model.skew();
    if (skew == null) {
      return;
    }
    double even = model.withSkew(null).capacityPerSecond();
    double capacity = Objects.requireNonNull(main.capacity()).estimate();
    double slowest =
        Math.max(
            skew.cpuRatio(),
            skew.timeRatios().values().stream().mapToDouble(Double::doubleValue).max().orElse(1));
    if (capacity > 0.9 * even && slowest < 1.25) {
      return;
    }
    boolean slow = slowest >= skew.shareRatio();
    findings.add(
        (capacity < 0.9 * even ? Say.warning("slow_replica", null) : Say.info("slow_replica", null))
            .fact("time_ratio", slowest)
            .fact("share_ratio", skew.shareRatio())
            .fact("capacity_per_second", capacity)
            .fact("even_capacity_per_second", even)
            .that(
                "Replica %s %s. %s %s",
                skew.replica(),
                slow
                    ? "takes " + Words.number(slowest) + " times as long as the mean"
                    : "gets " + Words.number(skew.shareRatio()) + " times its share of requests",
                capacity < 0.97 * even
                    ? "It saturates first, at "
                        + Words.number(capacity)
                        + " requests/s for the service, where equal replicas would carry "
                        + Words.number(even)
                        + "."
                    : "It does not limit the service" + (main.asItIs() ? " yet." : "."),
                slow
                    ? "Replace it, check its node, or route by least requests."
                    : "Check the balancer for sticky sessions or long-lived connections."));
  }
}
