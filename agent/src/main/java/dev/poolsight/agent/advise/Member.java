package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.DatabaseConfig;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import java.util.Map;
import java.util.Objects;

/**
 * One pool's part in a database's budget. Every figure but the seats is in connections, over all
 * seats.
 *
 * @param seats its replicas, with those that a rolling update adds
 * @param actual what its present size allows
 * @param floor the least that is safe
 * @param need what its load needs
 * @param want what it would be advised without a budget
 * @param claim as its agent last published it
 */
record Member(
    String service,
    boolean heard,
    int seats,
    long actual,
    long floor,
    long need,
    long want,
    Grant claim) {

  /** The finding by which agents tell each other, and people, what a pool claims. */
  static final String SHARE = "budget_share";

  /** A pool of which nothing is known keeps an equal share. */
  static Member silent(String service, long share) {
    return new Member(service, false, 1, share, share, share, share, new Grant(0, share, 0));
  }

  /** A pool as its report describes it. One without advice is taken to need what it has. */
  static Member of(ServiceReport report, PoolReport pool, int replicas, DatabaseConfig database) {
    int planned = Math.max(replicas, Objects.requireNonNullElse(report.recommendedReplicas(), 1));
    int seats = withSurge(planned, database);
    int size = Objects.requireNonNullElse(pool.size(), 0);
    long actual = (long) size * Math.max(report.replicas(), withSurge(replicas, database));
    PoolReport.Advice advice = pool.advice();
    if (advice == null || pool.recommendedSize() == null) {
      long all = (long) size * seats;
      return new Member(
          report.service(), true, seats, actual, seats, all, all, new Grant(0, all, 0));
    }
    long floor = (long) Math.max(1, advice.floor()) * seats;
    long want = Math.max(floor, (long) pool.recommendedSize() * seats);
    long need = Math.max(floor, Math.min(want, (long) advice.neededSize() * seats));
    return new Member(
        report.service(), true, seats, actual, floor, need, want, new Grant(0, want, 0));
  }

  /** A pool as its agent published it, or failing that as its report describes it. */
  static Member read(ServiceReport report, PoolReport pool, DatabaseConfig database) {
    Member described = of(report, pool, report.replicas(), database);
    for (Finding finding : report.findings()) {
      if (finding.code().equals(SHARE) && pool.pool().equals(finding.pool())) {
        return new Member(
            report.service(),
            true,
            (int) figure(finding, "replicas_with_surge", described.seats),
            figure(finding, "present_connections", described.actual),
            figure(finding, "floor_connections", described.floor),
            figure(finding, "needed_connections", described.need),
            figure(finding, "wanted_connections", described.want),
            new Grant(
                figure(finding, "claim_number", 0),
                figure(finding, "claimed_connections", described.want),
                0));
      }
    }
    return described;
  }

  Finding announce(String pool, Grant grant, DatabaseConfig database) {
    return new Finding(
        SHARE,
        Finding.Severity.INFO,
        pool,
        pool
            + " claims "
            + grant.claimedConnections()
            + " of the "
            + database.maxConnections()
            + " connections of "
            + database.name()
            + ", for "
            + seats
            + " replicas in a rolling update.",
        Map.of(
            "replicas_with_surge", (double) seats,
            "present_connections", (double) actual,
            "floor_connections", (double) floor,
            "needed_connections", (double) need,
            "wanted_connections", (double) want,
            "claim_number", (double) grant.number(),
            "claimed_connections", (double) grant.claimedConnections()));
  }

  private static long figure(Finding finding, String key, long fallback) {
    Double value = finding.evidence().get(key);
    return value == null ? fallback : Math.round(value);
  }

  private static int withSurge(int replicas, DatabaseConfig database) {
    return Math.max(1, replicas + (int) Math.ceil(replicas * database.surgeRatio() - 1e-9));
  }
}
