package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.SlowdownVerdict;
import dev.poolsight.agent.assess.TroubleWords;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.estimate.Slowdown;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.history.LoadHistory;

/** Findings about what has changed in a service. */
final class ChangeFindings {
  /** Two fits of an unchanged service can differ by nearly this much. */
  private static final double LEAST_CHANGE_RATIO = 0.1;

  /** Without a deploy to point to, a change must outlast a busy neighbour or a batch job. */
  private static final long LASTING_MILLIS = 150_000;

  private static final String WHERE_TO_LOOK =
      "Look at what changed then: a dependency, a query plan, the mix of requests or a busy neighbour.";

  private ChangeFindings() {}

  static void add(Assessment service, FindingBuilder findings) {
    SlowdownVerdict slowdown = SlowdownVerdict.of(service);
    if (slowdown != null) {
      slowdown(slowdown, findings);
    } else if (!service.stuck()) {
      service.troubles().stream()
          .filter(trouble -> trouble.kind() == Trouble.Kind.SLOW)
          .findFirst()
          .ifPresent(trouble -> unplaced(new TroubleWords(service, trouble), findings));
    }
    LoadHistory.Change change = service.fit().change();
    long nowMillis = service.fit().observedAtMillis();
    if (change != null
        && service.solution() != null
        && !service.stuck()
        && Math.abs(change.capacityRatio() - 1) >= LEAST_CHANGE_RATIO
        && (change.deploy() || nowMillis - change.atMillis() >= LASTING_MILLIS)) {
      changed(change, nowMillis, findings);
    }
  }

  private static void slowdown(SlowdownVerdict told, FindingBuilder findings) {
    Slowdown slowdown = told.slowdown();
    State state = told.service().verdict().state();
    findings
        .add(
            FindingCode.SLOWDOWN,
            state == State.SATURATED
                ? CRITICAL
                : state == State.AT_RISK || told.felt() ? WARNING : INFO,
            told.pool())
        .fact("at_epoch_seconds", (double) Math.floorDiv(slowdown.sinceMillis(), 1000))
        .fact("from_seconds", slowdown.fromSeconds())
        .fact("to_seconds", slowdown.toSeconds())
        .fact("time_ratio", slowdown.toSeconds() / slowdown.fromSeconds())
        .fact("latency_ratio", slowdown.latencyRatio())
        .message(
            "Starting at %s, %s, and load does not explain it. %s%s",
            told.when(),
            told.what(),
            WHERE_TO_LOOK,
            told.doubtful()
                ? " The data cannot rule out that callers now queue for something unmeasured, so the interval allows for that too."
                : "");
  }

  /** Health has seen requests slow down, but the estimator cannot yet say where. */
  private static void unplaced(TroubleWords words, FindingBuilder findings) {
    Trouble.Evidence seen = words.trouble().evidence();
    findings
        .add(
            FindingCode.SLOWDOWN,
            words.service().verdict().state() == State.SATURATED ? CRITICAL : WARNING,
            null)
        .fact("at_epoch_seconds", (double) Math.floorDiv(words.trouble().sinceMillis(), 1000))
        .fact("from_seconds", seen.baseline().holdSeconds())
        .fact("to_seconds", seen.holdSeconds())
        .fact("time_ratio", seen.holdSeconds() / seen.baseline().holdSeconds())
        .message(
            "At no higher load %s, %s. The metrics do not show where the time goes. %s",
            words.whenAndWhere(), words.what(), WHERE_TO_LOOK);
  }

  private static void changed(LoadHistory.Change change, long nowMillis, FindingBuilder findings) {
    boolean fell = change.capacityRatio() < 1;
    String time =
        change.pool() == null
            ? "processor time"
            : change.pool().isEmpty() ? "the requests' own time" : "time in " + change.pool();
    String remedy =
        !fell
            ? "The figures now rest on the time since."
            : change.deploy()
                ? "Look at what the deploy changed, and roll it back if that was not meant."
                : "No deploy was seen, so look at what the service depends on.";
    findings
        .add(FindingCode.CAPACITY_CHANGED, fell ? WARNING : INFO, null)
        .fact("capacity_ratio", change.capacityRatio())
        .fact("time_ratio", change.timeRatio())
        .fact("at_epoch_seconds", (double) Math.floorDiv(change.atMillis(), 1000))
        .fact("deploy", change.deploy() ? 1 : 0)
        .message(
            "Capacity %s by %s after a %s %s ago: %s. %s",
            fell ? "fell" : "rose",
            Formats.percent(Math.abs(change.capacityRatio() - 1)),
            change.deploy() ? "deploy" : "shift",
            Formats.duration((nowMillis - change.atMillis()) / 1000.0),
            change.timeRatio() == 1
                ? "pool sizes changed"
                : Formats.fill("%s is %s times what it was", time, change.timeRatio()),
            remedy);
  }
}
