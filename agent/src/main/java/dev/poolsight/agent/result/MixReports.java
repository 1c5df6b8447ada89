package dev.poolsight.agent.result;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Endpoints;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.report.MixReport;
import dev.poolsight.analyzer.internal.model.Mix;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Works out who uses a service's limit. */
final class MixReports {
  /** Shares of the limit whose standard error is above this are too rough to quote plainly. */
  private static final double MAX_SHARE_ERROR = 0.05;

  private MixReports() {}

  /** Null where requests are not told apart. */
  static @Nullable MixReport of(Assessment service, Solution solution) {
    Mix mix = service.fit().mix();
    if (mix == null) {
      return null;
    }
    Network network = solution.network();
    Station limit = network.station(solution.limit());
    List<Network> alone = mix.classes().stream().map(each -> mix.alone(network, each)).toList();
    double[] used = new double[alone.size()];
    Arrays.setAll(
        used, c -> mix.classes().get(c).share() * demandSeconds(alone.get(c), limit.id()));
    double total = Arrays.stream(used).sum();
    List<String> names = new Endpoints(service.fit()).names();
    List<MixReport.Endpoint> endpoints = new ArrayList<>();
    for (int c = 0; c < used.length; c++) {
      Network own = alone.get(c);
      Station cpu = own.first(Station.Kind.CPU);
      double share = mix.classes().get(c).share();
      endpoints.add(
          new MixReport.Endpoint(
              names.get(c),
              Formats.rounded(share),
              Formats.rounded(total > 0 ? used[c] / total : share),
              cpu == null ? null : Formats.known(cpu.ownSeconds()),
              own.pools().stream()
                  .filter(pool -> service.find(pool.name()) != null)
                  .map(
                      pool ->
                          new MixReport.PoolCost(
                              pool.name(),
                              Formats.rounded(own.visitsPerRequest(pool)),
                              Formats.rounded(demandSeconds(own, pool.id()))))
                  .toList()));
    }
    endpoints.sort(Comparator.comparingDouble(MixReport.Endpoint::limitRatio).reversed());
    boolean separated =
        mix.classes().stream().allMatch(each -> mix.shareError(each, limit) <= MAX_SHARE_ERROR);
    MixReport.Endpoint first = endpoints.get(0);
    String summary =
        Formats.fill(
            "%s is %s of requests and %s%s of %s.%s",
            first.endpoint(),
            Formats.percent(first.requestRatio()),
            separated ? "" : "perhaps ",
            Formats.percent(first.limitRatio()),
            time(service, limit),
            separated ? "" : " The mix has not varied enough to separate the endpoints' costs.");
    return new MixReport(summary, separated, endpoints);
  }

  private static double demandSeconds(Network network, Station.Id id) {
    Station station = network.station(id);
    return network.visitsPerRequest(station) * network.holdSeconds(station);
  }

  /** A station with no timer is shared out as the pool above it is. */
  private static String time(Assessment service, Station limit) {
    if (limit.kind() == Station.Kind.CPU) {
      return "processor time";
    }
    AssessedPool pool =
        service.find(limit.kind() == Station.Kind.POOL ? limit.name() : limit.parent());
    if (pool == null) {
      return "the time at the limit";
    }
    String slots = pool.info().slots();
    boolean plain = limit.kind() == Station.Kind.POOL && slots.endsWith("s");
    return plain ? slots.substring(0, slots.length() - 1) + " time" : "the time in " + pool.name();
  }
}
