package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Availability;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.SlowdownVerdict;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.Waits;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import java.util.Comparator;
import java.util.Objects;

/** Findings about what limits a service, where that is not simply its busiest pool. */
record LimitFindings(
    Assessment service,
    Advice advice,
    SolvedTree tree,
    Solution solution,
    FindingBuilder findings) {
  /** Below half of its capacity, a service is too far from its cores for them to be news. */
  private static final double CPU_WORTH_NAMING_RATIO = 0.5;

  /** A quota that throttles more of its periods than this shows in the latency. */
  private static final double THROTTLED_RATIO = 0.1;

  /**
   * Bursts hit a quota well before the mean does, so a throttled service needs half of it spare.
   */
  private static final double THROTTLED_TARGET_UTILISATION = 0.5;

  /** Capacities that differ by less than this are the same, as far as the model can tell. */
  private static final double NEGLIGIBLE_RATIO = 0.03;

  /** With this share of a request's time unmonitored, and its pool this idle, size is no issue. */
  private static final double UNMONITORED_RATIO = 0.7;

  private static final double IDLE_POOL_RATIO = 0.35;

  /** A replica is named if it costs this share of capacity, or takes this many times as long. */
  private static final double SKEW_LOSS_RATIO = 0.1;

  private static final double SLOW_REPLICA_FACTOR = 1.25;

  static void add(Assessment service, Advice advice, FindingBuilder findings) {
    Solution solution = service.solution();
    if (solution == null) {
      return;
    }
    LimitFindings main = new LimitFindings(service, advice, service.main(), solution, findings);
    main.processor();
    main.collapse();
    main.innerPool();
    main.unmonitored();
    main.slowReplica();
    for (SolvedTree tree : service.trees()) {
      if (tree.solution() != null) {
        new LimitFindings(service, advice, tree, tree.solution(), findings).downstream();
      }
    }
    double target = Availability.targetPerSecond(service);
    if (target > 0 && service.speedUps() == null) {
      findings
          .add(FindingCode.TARGET_UNREACHABLE, WARNING, null)
          .fact("target_per_second", target)
          .message(
              "No speed-up of the layers that have a unit cost reaches %s requests/s. Give a unit cost to the other layers, or add replicas.",
              target);
    }
  }

  private void processor() {
    Station cpu = solution.model().cpu();
    double throttledRatio = service.fit().throttledRatio();
    boolean throttled = throttledRatio > THROTTLED_RATIO;
    boolean limits =
        Station.Id.CPU.equals(solution.limit()) && tree.utilisation() > CPU_WORTH_NAMING_RATIO;
    if (cpu == null || !(limits || throttled || solution.isCeiling(Station.Id.CPU))) {
      return;
    }
    double each = cpu.capacityPerSecond();
    double target = tree.goal().utilisation();
    double usable = throttled ? Math.min(1, THROTTLED_TARGET_UTILISATION / target) : 1;
    boolean cold = solution.warmed() != null;
    int replicas = tree.goal().replicas(each * usable);
    findings
        .add(
            FindingCode.CPU_LIMIT,
            throttled && tree.utilisation() < target ? WARNING : Findings.byLoad(tree),
            null)
        .fact("cores", cpu.servers())
        .fact("cpu_seconds_per_request", cpu.ownSeconds())
        .fact("capacity_per_second", each * service.replicas())
        .fact("throttled_ratio", throttledRatio)
        .fact("replicas_needed", cold ? Double.NaN : Math.max(replicas, service.replicas()))
        .message(
            "At %s of processor time a request, %s %s %s requests/s in each replica%s. %s: %s.",
            Formats.duration(cpu.ownSeconds()),
            cpu.servers(),
            cpu.servers() == 1 ? "core carries" : "cores carry",
            each,
            throttled
                ? Formats.fill(
                    ", and the quota already throttles %s of periods",
                    Formats.percent(throttledRatio))
                : "",
            service.pools().stream().anyMatch(pool -> advice.grows(pool.name()))
                ? "No pool size gets past that"
                : "More threads will not help",
            cold
                ? "requests will get cheaper as it warms up"
                : replicas > service.replicas()
                    ? "that load takes " + Formats.number(replicas) + " replicas, or more cores"
                    : "add replicas or cores as load grows");
  }

  private void collapse() {
    if (!service.collapses() || solution.sizes() == null) {
      return;
    }
    String first = solution.network().top().name();

    findings
        .add(FindingCode.PIPELINE_COLLAPSE, tree.overloaded() ? CRITICAL : WARNING, first)
        .fact("capacity_per_second", solution.perSecond())
        .fact("overload_per_second", solution.overloadPerSecond())
        .message(
            "Above %s jobs/s, %s takes the processor from the stages after it, and throughput falls towards %s. It must be the narrowest stage for its work, so that overload queues in front.%s",
            solution.perSecond(),
            first,
            solution.overloadPerSecond(),
            Prescription.of(advice, service.stages(), ""));
  }

  private void downstream() {
    Network network = solution.network();
    Station hidden = network.first(Station.Kind.HIDDEN);
    if (hidden == null
        || service.stuck()
        || !(hidden.id().equals(solution.limit()) || solution.isCeiling(hidden.id()))) {
      return;
    }
    double ceiling = TreeSizer.ceilingPerSecond(network, hidden.id());
    for (AssessedPool other : service.pools()) {
      boolean full =
          other.overwhelmed() || other.tree().utilisation() > SolvedTree.NEAR_CAPACITY_RATIO;
      if (full
          && other.parent() == null
          && !other.tree().equals(tree)
          && hidden.name().equals(network.top().name())) {
        // What is hidden from this tree may be a pool that is only taken to stand alone.
        findings
            .add(FindingCode.INNER_POOL_LIMIT, Findings.byLoad(tree), other.name())
            .fact("inner_size", other.size())
            .fact("capacity_per_second", ceiling)
            .message(
                "Requests take longer as load rises, and %s are full. If requests wait for them, that is the limit, at about %s requests/s: name the request pool as its parent in the config. If not, look for a lock.",
                other.phrase(), ceiling);
        return;
      }
    }
    double factor = tree.goal().capacityPerSecond() / ceiling;
    double quiet = network.holdSeconds(network.pool(hidden.name()));
    findings
        // In a slowdown this is only where the slower work queues, and is not the cause.
        .add(
            FindingCode.DOWNSTREAM_LIMIT,
            SlowdownVerdict.of(service) == null ? Findings.byLoad(tree) : INFO,
            hidden.name())
        .fact("capacity_per_second", ceiling)
        .fact("quiet_hold_seconds", quiet)
        .fact("service_seconds", hidden.ownSeconds())
        .fact("speed_up_factor", factor > 1 ? factor : Double.NaN)
        .message(
            "Hold time in %s rises with load from %s, so something unmeasured beneath it, such as a lock or a full database, allows about %s requests/s over all replicas. %s: make that layer %s.%s%s",
            hidden.name(),
            Formats.duration(quiet),
            ceiling,
            (advice.grows(hidden.name())
                    || Objects.requireNonNullElse(advice.replicas(), 0) > service.replicas())
                ? "No size gets past that"
                : "Do not grow the pool",
            tree.goal().metBy(ceiling)
                ? "faster before load grows"
                : Formats.number(factor) + " times as fast",
            Double.isNaN(service.fit().throttledRatio())
                ? " No throttling metric is reported, so it could also be a CPU quota, which more replicas would cure."
                : " More replicas would share it.",
            solution.explanations().stream()
                        .anyMatch(
                            other ->
                                other.kind() == Explanation.Kind.SLOWDOWN
                                    && !other.equals(solution.explanations().get(0)))
                    && service.fit().slowdown() == null
                ? " The data cannot rule out a slowdown that came with the load, so the interval allows for that too."
                : "");
  }

  private void innerPool() {
    AssessedPool top = service.find(solution.network().top().name());
    Station.Id limit = solution.limit();
    if (top == null
        || !solution.network().top().bounded()
        || limit.kind() != Station.Kind.POOL
        || service.pool(limit.name()).parent() == null
        || !tree.holdsLimit(top.name())
        || service.stuck()
        || service.fit().health().faulted()) {
      return;
    }
    if (tree.overloaded()
        || (tree.unchanged() && top.status().utilisation() > SolvedTree.NEAR_CAPACITY_RATIO)) {
      AssessedPool inner = service.pool(limit.name());
      findings
          .add(FindingCode.INNER_POOL_LIMIT, Findings.byLoad(tree), inner.name())
          .fact("outer_size", top.size())
          .fact("inner_size", inner.size())
          .fact("waiting", tree.unchanged() ? inner.status().waiting() : Double.NaN)
          .message(
              "%s fills up because its %s wait for %s. %s",
              top.name(),
              top.info().slots(),
              inner.phrase(),
              advice.grows(top.name())
                  ? "That pool must be relieved first."
                  : "That pool is the one to relieve, and more "
                      + top.info().slots()
                      + " would only wait too.");
    }
  }

  private void unmonitored() {
    Network network = solution.network();
    Station cpu = solution.model().cpu();
    double total = network.holdSeconds(network.top());
    double outside = network.top().ownSeconds() - (cpu == null ? 0 : cpu.ownSeconds());
    Waits waits = new Waits(network, Math.min(tree.loadPerSecond(), solution.perSecond()));
    Station busiest =
        network.innerPools(network.top()).stream()
            .filter(pool -> pool.bounded() && pool.heldRatio() > 0)
            .max(Comparator.comparingDouble(waits::utilisation))
            .orElse(null);
    if (busiest != null
        && outside > UNMONITORED_RATIO * total
        && waits.utilisation(busiest) < IDLE_POOL_RATIO
        && !tree.holdsLimit(busiest.name())
        && !advice.grows(busiest.name())
        && !service.refutes(tree)
        && !service.fit().lifetime()) {
      findings
          .add(FindingCode.UNMONITORED_TIME, INFO, busiest.name())
          .fact("unmonitored_seconds", outside)
          .fact("request_seconds", total)
          .fact("utilisation", waits.utilisation(busiest))
          .message(
              "%s is %s used, and a larger one would change nothing: %s of each request's %s is spent outside the monitored pools and off the processor. Look at remote calls and locks, with a trace or a wall-clock profile.",
              busiest.name(),
              Formats.percent(waits.utilisation(busiest)),
              Formats.duration(outside),
              Formats.duration(total));
    }
  }

  private void slowReplica() {
    Skew skew = solution.network().skew();
    if (skew == null) {
      return;
    }
    double even = solution.network().withSkew(null).capacityPerSecond();
    double loss = 1 - solution.perSecond() / even;
    double slowest =
        Math.max(
            skew.cpuRatio(), skew.timeRatios().values().stream().max(Double::compare).orElse(1.0));
    if (loss < SKEW_LOSS_RATIO && slowest < SLOW_REPLICA_FACTOR) {
      return;
    }
    boolean slow = slowest >= skew.shareRatio();
    if (!slow && !solution.network().assignments().isEmpty()) {
      return; // Partitions, and no balancer, decide the shares.
    }
    findings
        .add(FindingCode.SLOW_REPLICA, loss > SKEW_LOSS_RATIO ? WARNING : INFO, null)
        .fact("time_ratio", slowest)
        .fact("share_ratio", skew.shareRatio())
        .fact("capacity_per_second", solution.perSecond())
        .fact("even_capacity_per_second", even)
        .message(
            slow
                ? "Replica %s takes %s times as long as the mean. %s Replace it, check its node, or route by least requests."
                : "Replica %s gets %s times its share of requests. %s Check the balancer for sticky sessions or long-lived connections.",
            skew.replica(),
            slow ? slowest : skew.shareRatio(),
            loss > NEGLIGIBLE_RATIO
                ? Formats.fill(
                    "It saturates first, at %s requests/s for the service, where equal replicas would carry %s.",
                    solution.perSecond(), even)
                : "It does not limit the service" + (tree.unchanged() ? " yet." : "."));
  }
}
