package dev.poolsight.agent.result;

import static dev.poolsight.agent.assess.Formats.known;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.findings.Findings;
import dev.poolsight.agent.report.Curves;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Answers questions about a fitted service. */
public final class Predictions {
  /** Enough for a smooth line across a screen. */
  private static final int CURVE_POINTS = 60;

  /** How far past capacity a curve goes: enough to show it level off, or a pipeline collapse. */
  private static final double CURVE_REACH_FACTOR = 1.2;

  private static final double PIPELINE_REACH_FACTOR = 3;

  private Predictions() {}

  public static ServiceResult result(Assessment service, Advice advice) {
    return ServiceResult.of(service, advice, Findings.of(service, advice));
  }

  /**
   * The report under other sizes, replicas or load, with undamped advice.
   *
   * @throws BadInputException for a pool that the service lacks
   */
  public static ServiceReport report(ServiceResult result, WhatIf whatIf) {
    ServiceReport current = result.report();
    if (whatIf.equals(WhatIf.AS_IT_IS)) {
      return current;
    }
    Assessment service = result.assess(whatIf);
    ServiceResult asked = result(service, Advice.undamped(service));
    return (current.state() == State.STALE ? asked.asStale(current.verdict()) : asked).report();
  }

  public static Curves curves(ServiceResult result, WhatIf whatIf) {
    Assessment service = result.assess(whatIf);
    if (service.trees().isEmpty()) {
      return new Curves(List.of(), List.of());
    }
    boolean timed = service.stages().isEmpty();
    List<Curves.Point> observed =
        service.main().fit().seen().stream()
            .map(
                seen ->
                    new Curves.Point(seen[0], seen[0], null, null, timed ? known(seen[1]) : null))
            .toList();
    Solution solution = service.solution();
    if (solution == null) {
      return new Curves(List.of(), observed);
    }
    CapacityInterval capacity = solution.capacity();
    double reach =
        Math.max(
            (timed ? CURVE_REACH_FACTOR : PIPELINE_REACH_FACTOR) * capacity.high(),
            CURVE_REACH_FACTOR * service.main().loadPerSecond());
    DoubleStream loads =
        DoubleStream.concat(
            IntStream.rangeClosed(0, CURVE_POINTS).mapToDouble(i -> reach * i / CURVE_POINTS),
            DoubleStream.of(capacity.low(), capacity.estimate()));
    return new Curves(
        loads.sorted().distinct().mapToObj(load -> point(solution, load)).toList(), observed);
  }

  private static Curves.Point point(Solution solution, double load) {
    double low = solution.capacity().low() / solution.perSecond();
    double high = solution.capacity().high() / solution.perSecond();
    return new Curves.Point(
        load,
        solution.model().throughputPerSecond(load),
        low * solution.model().throughputPerSecond(load / low),
        high * solution.model().throughputPerSecond(load / high),
        load < solution.perSecond() ? known(solution.holdSeconds(load)) : null);
  }
}
