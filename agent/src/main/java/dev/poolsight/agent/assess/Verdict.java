package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.AdviceConfig;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A service's state, and the one sentence that explains it.
 *
 * @param reason what is missing, if there is no saturation throughput
 */
record Verdict(State state, String sentence, @Nullable String reason) {
  /** A forecast alone raises no alarm: the service must also be this loaded already. */
  private static final double PRESSED = 0.8;

  /** Less is needed when saturation is so near that the next scrapes could come too late. */
  private static final double PRESSED_IF_IMMINENT = 0.65;

  private static final double IMMINENT_SECONDS = 120;

  static Verdict of(String service, Scenario scenario, List<Finding> findings) {
    Outlook main = scenario.main();
    CapacityInterval capacity = main == null ? null : main.capacity();
    String reason = capacity == null ? missing(scenario) : null;
    String saturation = saturation(scenario, findings);
    if (saturation != null) {
      return new Verdict(State.SATURATED, service + " " + saturation + ".", reason);
    }
    if (main == null || capacity == null) {
      return new Verdict(
          State.LEARNING, "Cannot tell yet for " + service + ", because " + reason, reason);
    }
    String standing =
        Words.number(main.loadPerSecond())
            + " requests/s is "
            + Words.percent(main.utilisation())
            + " of its capacity of "
            + capacityWords(scenario, main, capacity);
    String risk = risk(scenario, main, standing);
    if (risk != null) {
      return new Verdict(
          State.AT_RISK, service + (main.asItIs() ? " is " : " would be ") + risk + ".", null);
    }
    boolean failing =
        findings.stream().anyMatch(finding -> finding.code().equals(FaultFindings.FAILING_FAST));
    String room =
        (main.asItIs() ? " has room" : " would have room")
            + (failing ? ", but many requests fail" : "");
    return new Verdict(State.OK, service + room + ": " + standing + ".", null);
  }

  /** How the service is saturated, as the words after its name; null if it is not. */
  private static @Nullable String saturation(Scenario scenario, List<Finding> findings) {
    for (Finding finding : findings) {
      if (!scenario.hypothetical() && FaultFindings.isOutage(finding)) {
        return "is stuck: "
            + finding.pool()
            + (finding.code().equals(FaultFindings.STALLED)
                ? " is full and nothing completes"
                : " cannot open connections");
      }
    }
    Outlook main = scenario.main();
    CapacityInterval capacity = main == null ? null : main.capacity();
    if (main != null && capacity != null && saturated(scenario, main)) {
      return (main.asItIs() ? "is saturated: " : "would be saturated: ")
          + (main.asItIs() && main.tree().demand().lowerBound() ? "at least " : "")
          + Words.number(main.loadPerSecond())
          + " requests/s against a capacity of "
          + capacityWords(scenario, main, capacity);
    }
    for (Outlook outlook : scenario.outlooks()) {
      ServiceFit.Pool full =
          outlook.tree().pools().stream()
              .filter(outlook::overwhelmed)
              .reduce((outer, inner) -> inner)
              .orElse(null);
      if (full != null || outlook.overloaded()) {
        ServiceFit.Pool pool = full == null ? outlook.tree().pools().get(0) : full;
        double waiting = pool.pressure().waiting();
        return "is saturated in one pool: "
            + Words.slots(scenario, pool)
            + " cannot keep up"
            + (full != null && waiting > 0
                ? ", and " + Words.number(waiting) + " are waiting"
                : "");
      }
    }
    return null;
  }

  /** How the service, or an executor that stands alone, is at risk; null if neither is. */
  private static @Nullable String risk(Scenario scenario, Outlook main, String standing) {
    AdviceConfig advice = scenario.basis().advice();
    if (atRisk(main, advice)) {
      double seconds = main.secondsUntilSaturation();
      return "at risk: "
          + standing
          + (seconds > 0
              ? ", and rising load will saturate it in about " + Words.duration(Math.ceil(seconds))
              : "");
    }
    for (Outlook outlook : scenario.outlooks().subList(1, scenario.outlooks().size())) {
      ServiceFit.Pool top = outlook.tree().pools().get(0);
      if (scenario.stage(top.info().name()) < 0 && atRisk(outlook, advice)) {
        return "at risk in one pool: "
            + Words.slots(scenario, top)
            + " are "
            + Words.percent(outlook.utilisation())
            + " used";
      }
    }
    return null;
  }

  private static boolean saturated(Scenario scenario, Outlook main) {
    if (main.overloaded()) {
      return true;
    }
    // A full pool at a load that the model finds easy is reported as that pool's trouble instead.
    boolean queueing =
        scenario.outlooks().stream()
            .filter(outlook -> outlook.equals(main) || scenario.pipeline() != null)
            .anyMatch(outlook -> outlook.tree().pools().stream().anyMatch(outlook::overwhelmed));
    return main.asItIs()
        && main.utilisation() > 0.85
        && (queueing || scenario.fit().cpuUtilisation() > 0.97);
  }

  private static boolean atRisk(Outlook outlook, AdviceConfig advice) {
    ArrivalRate demand = outlook.tree().demand();
    double margin = outlook.asItIs() ? 1 - demand.relativeError() : 1;
    if (outlook.utilisation() * margin >= advice.riskUtilisation()) {
      return true;
    }
    // A sudden jump must not wait for the half-minute mean to catch up.
    double surge = outlook.utilisation() * demand.surgePerSecond() / outlook.loadPerSecond();
    if (outlook.asItIs() && surge >= Math.max(0.9, advice.riskUtilisation())) {
      return true;
    }
    double seconds = outlook.secondsUntilSaturation();
    double byNow = outlook.utilisation() * demand.trendPerSecond() / outlook.loadPerSecond();
    return seconds <= advice.warningSeconds()
        && byNow >= (seconds <= IMMINENT_SECONDS ? PRESSED_IF_IMMINENT : PRESSED);
  }

  private static String capacityWords(Scenario scenario, Outlook main, CapacityInterval capacity) {
    return Words.number(capacity.estimate())
        + " ("
        + Words.number(capacity.low())
        + " to "
        + Words.number(capacity.high())
        + "), set by "
        + Words.part(scenario, Objects.requireNonNull(main.limit()));
  }

  /** What is missing, and how much more is needed. */
  private static String missing(Scenario scenario) {
    ServiceFit fit = scenario.fit();
    Outlook main = scenario.main();
    String blocker = scenario.basis().blocker();
    if (!fit.ratesKnown()) {
      return "one scrape with no process uptime gives no rates; give a second scrape, a minute or more later.";
    }
    if (main == null && fit.scrapeSeconds() > 0) {
      return blocker != null
          ? blocker
          : "it reports no pool, and has served no request but probes; send it traffic, or run doctor to see what is missing.";
    }
    double seconds = main == null ? 0 : main.tree().seconds();
    if (seconds < ServiceFit.LEAST_SECONDS) {
      return "only "
          + Math.round(seconds)
          + " s of usable metrics have been seen (a process's first 20 s do not count); about "
          + Math.round(Math.ceil((ServiceFit.LEAST_SECONDS - seconds) / 5) * 5)
          + " s more are needed.";
    }
    double completions = main == null ? 0 : main.tree().completions();
    if (Double.isNaN(completions)) {
      return blocker != null
          ? blocker
          : "no metric counts its requests or tasks; a request timer such as http.server.requests is needed.";
    }
    if (completions < ServiceFit.LEAST_COMPLETIONS) {
      long more = Math.round(Math.ceil(ServiceFit.LEAST_COMPLETIONS - completions));
      return (completions == 0
              ? "no request has succeeded in "
              : "only " + Math.round(completions) + " requests have succeeded in ")
          + Words.duration(Math.rint(seconds))
          + "; "
          + more
          + " more are needed.";
    }
    if (!scenario.basis().config().pipeline().isEmpty()) {
      return "a pipeline needs the process's CPU time, its cores, and a timer or busy gauge for every stage named in the config.";
    }
    return blocker != null
        ? blocker
        : "no pool has both a known size and a known hold time, and there is no CPU time; give a size in the config, or run doctor to see what is missing.";
  }
}
