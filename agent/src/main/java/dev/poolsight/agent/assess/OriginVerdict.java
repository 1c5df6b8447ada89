package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.graph.Dependency;
import dev.poolsight.analyzer.internal.graph.Place;
import dev.poolsight.analyzer.internal.health.Trouble;
import org.jspecify.annotations.Nullable;

/** The verdict on a service as far as it rests on others. */
public final class OriginVerdict {
  private OriginVerdict() {}

  /** Where a trouble that is seen starts, or else the limit that the load has come too near. */
  public static @Nullable Place origin(Assessment service) {
    Solution solution = service.solution();
    if (service.sufferedFrom() != null
        || solution == null
        || service.fit().health().faulted()
        || SlowdownVerdict.of(service) != null
        || !Verdict.atRisk(service, service.main())) {
      return service.sufferedFrom();
    }
    return Dependency.limitBehind(service.inputs().dependencies().links(), solution.limit());
  }

  /**
   * While callers are held up from elsewhere, that is the limit, whatever was fitted.
   *
   * @param behind what the model finds in a callee; null if it finds the service's own station
   */
  public static @Nullable Place seenOver(@Nullable Place behind, Assessment service) {
    Place origin = service.sufferedFrom();
    boolean heldUp = service.troubles().stream().anyMatch(Trouble::blocking);
    return origin != null && heldUp && (behind == null || !behind.node().equals(origin.node()))
        ? origin
        : behind;
  }

  /** Leads with the origin of a trouble, so that nobody goes looking in this service. */
  static Verdict over(Verdict rest, Assessment service) {
    Place origin = service.sufferedFrom();
    if (origin != null) {
      String lead =
          Formats.fill(
              "%s suffers from %s (%s).",
              service.name(), origin.node(), PlaceWords.path(service.name(), origin));
      return rest.after(lead, service.name());
    }
    for (Dependency link : service.inputs().dependencies().links()) {
      String unknown = link.learning() != null ? link.learning() : link.stale();
      if (unknown != null && rest.state() == State.OK) {
        return new Verdict(
            State.OK,
            Formats.fill(
                "%s That is if %s keeps up, which %s.",
                rest.sentence(),
                unknown,
                link.learning() != null ? "has no estimate yet" : "has stopped reporting"),
            rest.reason());
      }
    }
    return rest;
  }
}
