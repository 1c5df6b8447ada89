package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.estimate.Slowdown;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A slowdown as it is told, in the verdict and in its finding alike. */
public record SlowdownVerdict(Assessment service, Slowdown slowdown) {
  /** Users notice once requests take this many times as long, by at least this much. */
  private static final double FELT_RATIO = 2;

  private static final double FELT_SECONDS = 0.005;

  /** After this long, a slowdown that no one feels is simply how the service is. */
  private static final long NEWS_MILLIS = TimeUnit.HOURS.toMillis(1);

  /** Null if there is none, or if the longer times only follow from a fault that is seen. */
  public static @Nullable SlowdownVerdict of(Assessment service) {
    ServiceFit fit = service.fit();
    Slowdown slowdown = fit.slowdown();
    if (slowdown == null
        || fit.health().troubles().stream()
            .anyMatch(seen -> seen.isOutage() || seen.kind() == Trouble.Kind.SHARED_POOL)) {
      return null;
    }
    SlowdownVerdict told = new SlowdownVerdict(service, slowdown);
    boolean news = fit.observedAtMillis() - slowdown.sinceMillis() < NEWS_MILLIS;
    return news || told.felt() || fit.health().troubled() ? told : null;
  }

  /** Leads with what changed and when. A service whose users feel it does not "have room". */
  static Verdict over(Verdict rest, Assessment service) {
    SlowdownVerdict told = of(service);
    if (told == null || service.hypothetical()) {
      return rest;
    }
    String lead =
        Formats.fill("%s has been slower since %s: %s.", service.name(), told.when(), told.what());
    boolean calm = rest.state() == State.OK || rest.state() == State.LEARNING;
    if (!calm || !told.felt()) {
      return rest.after(lead, service.name());
    }
    Solution solution = service.solution();
    String capacity =
        solution == null ? "" : ", and its capacity is now " + Verdict.capacity(service, solution);
    return new Verdict(
        State.AT_RISK,
        Formats.fill(
            "%s Requests take %s times as long%s.", lead, told.slowdown.latencyRatio(), capacity),
        rest.reason());
  }

  public boolean felt() {
    return slowdown.latencyRatio() >= FELT_RATIO
        && slowdown.toSeconds() - slowdown.fromSeconds() >= FELT_SECONDS;
  }

  /** The pool whose time rose; null for processor time, or for requests whose pool is not seen. */
  public @Nullable String pool() {
    return slowdown.station().name().isEmpty() ? null : slowdown.station().name();
  }

  public String when() {
    return Formats.time(slowdown.sinceMillis(), service.fit().observedAtMillis());
  }

  public String what() {
    AssessedPool pool = service.find(pool());
    String where =
        slowdown.station().equals(Station.Id.CPU)
            ? "processor time for each request"
            : pool == null || pool.info().role() == PoolInfo.Role.REQUEST
                ? "the requests' own time, outside the monitored pools,"
                : "time in " + pool.name();
    return Formats.fill(
        "%s went from %s to %s",
        where, Formats.duration(slowdown.fromSeconds()), Formats.duration(slowdown.toSeconds()));
  }

  /** Whether a hidden station that load has filled would explain it too. */
  public boolean doubtful() {
    return service.main().fit().explanations().stream()
        .anyMatch(other -> other.kind() != Explanation.Kind.SLOWDOWN);
  }
}
