package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.ConsumerOutlook;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.analyzer.internal.health.ConsumerLag;
import dev.poolsight.analyzer.internal.model.Assignment;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.HashMap;
import java.util.Map;

/** Findings about a listener's lag, and about what its partitions let its threads do. */
record ConsumerFindings(ConsumerOutlook outlook, Advice advice, FindingBuilder findings) {
  /** Shares are worth a finding once they cost this much of what the threads could do. */
  private static final double UNEVEN_LOSS_RATIO = 0.1;

  /** A partition with this many times an equal share has a hot key, or a slow reader. */
  private static final double HOT_FACTOR = 1.3;

  static void add(Assessment service, Advice advice, FindingBuilder findings) {
    for (AssessedPool pool : service.pools()) {
      ConsumerOutlook outlook = ConsumerOutlook.of(service, pool);
      if (outlook != null) {
        ConsumerFindings about = new ConsumerFindings(outlook, advice, findings);
        about.lag();
        about.partitions();
      }
    }
  }

  /** Whether it is the partitions, and not the config, that keep a pool below its need. */
  static boolean cappedByPartitions(AssessedPool pool) {
    Sizes.Size need = pool.need();
    Integer maximum = pool.config().maxSize();
    return pool.status().consumer() != null
        && need != null
        && need.reason() == Sizes.Reason.MAXIMUM
        && (maximum == null || maximum > need.needed());
  }

  private void lag() {
    ConsumerLag lag = outlook.lag();
    if (lag.behindThreads() == 0 || lag.stuckThreads() > 0 || !(lag.records() >= 1)) {
      return;
    }
    String name = outlook.pool().name();
    double drain = outlook.drainSeconds();
    Map<String, Integer> sizes = new HashMap<>();
    advice.pools().forEach((pool, advised) -> sizes.put(pool, advised.size()));
    double advised = advice.grows(name) ? outlook.drainSeconds(sizes) : Double.NaN;
    findings
        .add(FindingCode.CONSUMER_LAG, Double.isFinite(drain) ? WARNING : CRITICAL, name)
        .fact("lag_records", Math.rint(lag.records()))
        .fact("arrivals_per_second", lag.arrivalsPerSecond())
        .fact("growth_per_second", lag.growthPerSecond())
        .fact("drain_seconds", drain)
        .fact("advised_drain_seconds", advised)
        .message(
            "%s records wait for %s, and %s more arrive a second. %s%s",
            Math.rint(lag.records()),
            name,
            lag.arrivalsPerSecond(),
            Double.isFinite(drain)
                ? "The backlog drains in about " + Formats.duration(Math.ceil(drain)) + "."
                : "The backlog does not drain at this size.",
            Double.isFinite(advised)
                ? Formats.fill(
                    " With the %s threads advised, it drains in about %s.",
                    sizes.getOrDefault(name, 0), Formats.duration(Math.ceil(advised)))
                : "");
  }

  private void partitions() {
    AssessedPool pool = outlook.pool();
    Assignment assignment = outlook.assignment();
    if (assignment == null) {
      return;
    }
    double partitions = outlook.partitions();
    double threads = outlook.threads();
    double effective = outlook.effectiveThreads();
    boolean capped = cappedByPartitions(pool);
    boolean hot = assignment.hottestShare() * partitions > HOT_FACTOR;
    boolean uneven = effective < (1 - UNEVEN_LOSS_RATIO) * threads;
    String seen;
    if (Double.isNaN(partitions)) {
      if (!advice.grows(pool.name())) {
        return;
      }
      seen =
          "No metric gives the partitions of %s, and threads beyond their number get no work. Check it before adding any, or keep the kafka.consumer metrics in the pipeline."
              .formatted(pool.name());
    } else if (hot) {
      seen =
          Formats.fill(
              "One of the %s partitions of %s has about %s of its work, and only one thread can read it. Spread its keys, or look at the replica that reads it.",
              partitions, pool.name(), Formats.percent(assignment.hottestShare()));
    } else if (threads > partitions) {
      seen =
          Formats.fill(
              "%s has %s threads in all, and partitions for only %s of them.",
              pool.name(), threads, partitions);
    } else if (uneven) {
      seen =
          Formats.fill(
              "%s partitions do not divide evenly between the %s threads of %s, so they keep up with only as much as %s would.",
              partitions, threads, pool.name(), effective);
    } else if (capped) {
      seen =
          Formats.fill(
              "%s can use one thread for each of its %s partitions.", pool.name(), partitions);
    } else {
      return;
    }
    double needed = outlook.neededPartitions();
    boolean repartition = capped && !hot && needed > partitions;
    String setting = pool.info().sizeSetting();
    double each = needed / outlook.service().replicas();
    findings
        .add(FindingCode.PARTITION_LIMIT, capped ? Findings.byLoad(pool.tree()) : INFO, pool.name())
        .fact("partitions", partitions)
        .fact("threads", threads)
        .fact("effective_threads", effective)
        .fact("needed_partitions", repartition ? needed : Double.NaN)
        .message(
            "%s%s",
            seen,
            repartition
                ? Formats.fill(
                    " The peak with headroom takes %s partitions, and then %s. Adding partitions moves keys between them.",
                    needed,
                    setting == null
                        ? Formats.fill("%s consumers in each replica", each)
                        : Formats.fill("%s=%s", setting, (int) each))
                : capped ? " No number of threads carries the peak with headroom." : "");
  }
}
