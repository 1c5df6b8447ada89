package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.health.Trouble;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One trouble in words. The verdict and the findings both use them, and so agree. */
public record TroubleWords(Assessment service, Trouble trouble) {

  /** As in "since 14:03:10 UTC in 1 of 3 replicas". A lone dump does not show since when. */
  public String whenAndWhere() {

    String when =
        service.fit().lifetime()
            ? "in this one scrape"
            : "since " + Formats.time(trouble.sinceMillis(), service.fit().observedAtMillis());
    int replicas = service.fit().replicas();
    return replicas > 1
        ? Formats.fill("%s in %s of %s replicas", when, trouble.replicas(), replicas)
        : when;
  }

  /** What is seen, in the replica that has it worst. */
  public String what() {
    Trouble.Evidence seen = trouble.evidence();
    AssessedPool pool = pool();
    ConsumerOutlook listener = pool == null ? null : ConsumerOutlook.of(service, pool);
    if (listener != null) {
      return listener.words();
    }
    return switch (trouble.kind()) {
      case STALLED -> stall();
      case DEADLOCK ->
          Formats.fill(
              "the holders of %s are themselves waiting for another%s", slots(), callers());
      case CANNOT_CREATE ->
          Formats.fill(
              "%s cannot open %s and has %s%s%s",
              name(),
              slotWord(),
              seen.open(),
              Double.isFinite(seen.size()) ? Formats.fill(" of %s", seen.size()) : "",
              callers());
      case LEAK -> leak();
      case SHARED_POOL -> Formats.fill("work other than requests fills %s%s", slots(), callers());
      case CORE_SIZE ->
          Formats.fill(
              "%s stays at %s of its %s %s, with %s queued%s",
              name(),
              seen.open(),
              seen.size(),
              slotWord(),
              seen.waiting(),
              seen.perSecond() == 0 ? " and not starting" : rising());
      case CORES_FULL ->
          Formats.fill(
              "the processor is %s busy", Formats.percent(Math.min(1, seen.busy() / seen.size())));
      case OVERLOAD -> Formats.fill("%s are all in use%s", slots(), callers());
      case RECOVERING -> "what held requests up has ended, but its backlog may still delay them";
      case SLOW ->
          Formats.fill(
              "requests take %s, up from %s",
              Formats.duration(seen.holdSeconds()),
              Formats.duration(seen.baseline().holdSeconds()));
      case FAILING -> Formats.fill("%s of requests fail", Formats.percent(failureRatio()));
    };
  }

  public double failureRatio() {
    Trouble.Evidence seen = trouble.evidence();
    return seen.failuresPerSecond() / (seen.failuresPerSecond() + seen.perSecond());
  }

  private String stall() {
    Trouble.Evidence seen = trouble.evidence();
    double before = seen.baseline().perSecond();
    if (!trouble.isOutage()) {
      return Formats.fill(
          "%s requests a second hang while the rest complete, and %s are now held%s",
          seen.growthPerSecond(), seen.lostSlots(), runningOut());
    }
    String held =
        !(seen.busy() > 0)
            ? "no request starts"
            : seen.busy() >= seen.size() && pool() != null
                ? slots() + " are all held"
                : Formats.fill("%s requests are in flight", seen.busy());
    return Formats.fill(
        "%s and %s%s%s",
        held,
        seen.perSecond() > 0 ? "next to nothing succeeds" : "nothing completes",
        before > 0 ? Formats.fill(" (%s a second did before)", before) : "",
        callers());
  }

  private String leak() {
    Trouble.Evidence seen = trouble.evidence();
    return Formats.fill(
        "%s of %s have been taken and not come back%s",
        seen.lostSlots(), slots(), trouble.blocking() ? callers() : runningOut());
  }

  private String runningOut() {
    Trouble.Evidence seen = trouble.evidence();
    double seconds = (seen.size() - seen.busy()) / seen.growthPerSecond();
    return seconds >= 1 && Double.isFinite(seconds)
        ? Formats.fill(
            "; at this rate no %s are left in %s", slotWord(), Formats.duration(Math.ceil(seconds)))
        : "";
  }

  private String callers() {
    Trouble.Evidence seen = trouble.evidence();
    String waiting =
        seen.waiting() >= 1
            ? Formats.fill(", with %s waiting%s", Math.rint(seen.waiting()), rising())
            : "";
    AssessedPool pool = pool();
    if (pool == null || !(pool.fit().rejectionsPerSecond() > 0 && seen.failuresPerSecond() > 0)) {
      return waiting;
    }
    String joint = waiting.isEmpty() ? ", with " : " and ";
    return service.fit().lifetime()
        ? Formats.fill(
            "%s%s%s timeouts since it started",
            waiting, joint, Math.rint(seen.failuresPerSecond() * service.fit().scrapeSeconds()))
        : Formats.fill("%s%s%s timeouts a second", waiting, joint, seen.failuresPerSecond());
  }

  private String rising() {
    return trouble.evidence().growthPerSecond() >= 1 ? " (and rising)" : "";
  }

  private String slots() {
    double size = trouble.evidence().size();
    String count = Double.isFinite(size) ? Formats.number(size) + " " : "";
    return trouble.pool() == null
        ? "the " + count + "request threads"
        : "the " + count + slotWord() + " of " + name();
  }

  public String name() {
    return Objects.requireNonNullElse(trouble.pool(), "the requests");
  }

  public String slotWord() {
    AssessedPool pool = pool();
    return pool == null ? "threads" : pool.info().slots();
  }

  public @Nullable AssessedPool pool() {
    return service.find(trouble.pool());
  }
}
