package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Curves;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Waits;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Answers questions about a fitted service. */
public final class Predictions {
  private static final int CURVE_POINTS = 60;

  private Predictions() {}

  /** The report of a service as it stands, with undamped advice. */
  public static ServiceResult assess(String service, ServiceBasis basis) {
    return new ServiceResult(Reports.of(service, new Scenario(basis, WhatIf.AS_IT_IS)), basis);
  }

  /**
   * The report under other sizes, replicas or load.
   *
   * @throws BadInputException for a pool that the service lacks, or a value out of bounds
   */
  public static ServiceReport report(ServiceResult result, WhatIf whatIf) {
    ServiceReport current = result.report();
    if (whatIf.equals(WhatIf.AS_IT_IS)) {
      return current;
    }
    ServiceReport asked = Reports.of(current.service(), new Scenario(result.basis(), whatIf));
    return current.state() == State.STALE ? asked.asStale(current.verdict()) : asked;
  }

  public static ServiceResult withReport(ServiceResult result, ServiceReport report) {
    return new ServiceResult(report, result.basis());
  }

  /** Whether a name or kind stands for any of the service's pools. */
  public static boolean hasPool(ServiceResult result, String nameOrKind) {
    return !PoolNames.matching(Scenario.pools(result.basis().fit()), nameOrKind).isEmpty();
  }

  public static Curves curves(ServiceResult result, WhatIf whatIf) {
    Scenario scenario = new Scenario(result.basis(), whatIf);
    Outlook main = scenario.main();
    if (main == null) {
      return new Curves(List.of(), List.of());
    }
    List<Curves.Point> observed = new ArrayList<>();
    for (float[] seen : main.tree().seen()) {
      observed.add(
          new Curves.Point(
              seen[0],
              seen[0],
              null,
              null,
              scenario.pipeline() == null ? Words.known(seen[1]) : null));
    }
    List<Curves.Point> predicted = new ArrayList<>();
    CapacityInterval capacity = main.capacity();
    if (capacity != null) {
      double reach =
          Math.max(
              (scenario.pipeline() == null ? 1.2 : 3) * capacity.high(),
              1.1 * main.loadPerSecond());
      double[] loads =
          DoubleStream.concat(
                  IntStream.rangeClosed(0, CURVE_POINTS).mapToDouble(i -> reach * i / CURVE_POINTS),
                  DoubleStream.of(capacity.low(), capacity.estimate()))
              .sorted()
              .distinct()
              .toArray();
      for (double load : loads) {
        double done = scenario.throughputPerSecond(load);
        double low = capacity.low() / capacity.estimate();
        double high = capacity.high() / capacity.estimate();
        Network model = main.model();
        Double latency =
            model == null || scenario.pipeline() != null || load >= capacity.estimate()
                ? null
                : Words.known(new Waits(model, load).holdSeconds(model.top()));
        predicted.add(
            new Curves.Point(
                load,
                done,
                low * scenario.throughputPerSecond(load / low),
                high * scenario.throughputPerSecond(load / high),
                latency));
      }
    }
    return new Curves(predicted, observed);
  }
}
