package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.DatabaseConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Fits a service's pools into the connection budgets that they share with other services. */
final class Budgets {
  /** A cut share rises again only by more than this, so that noise in needs does not move it. */
  private static final double DEAD_BAND_FACTOR = 1.1;

  /** A pool of the report, by its place, with the budget that it draws on. */
  private record Entry(int index, PoolConfig settings, Budget budget) {}

  private final Config config;
  private final Function<String, @Nullable ServiceReport> published;

  Budgets(Config config, Function<String, @Nullable ServiceReport> published) {
    this.config = config;
    this.published = published;
  }

  /** For reports that are all in hand: each pool simply takes its fair share. */
  ServiceReport applyAtOnce(ServiceReport report) {
    List<PoolReport> pools = new ArrayList<>(report.pools());
    List<Finding> findings = new ArrayList<>(report.findings());
    for (Entry entry : entries(report, report.replicas())) {
      PoolReport pool = pools.get(entry.index);
      int size = entry.budget.fairSize();
      findings.addAll(entry.budget.findings(pool.pool(), size));
      long room = entry.budget.leftBy(Member::actual);
      pools.set(entry.index, heldForRoom(limited(pool, size, entry.budget), room, entry.budget));
    }
    return report.withAdvice(report.recommendedReplicas(), pools, findings);
  }

  /** For a fleet: each pool claims its fair share, and uses what has been granted. */
  ServiceReport negotiate(
      ServiceReport report, int replicas, Map<String, Grant> before, Map<String, Grant> after) {
    List<PoolReport> pools = new ArrayList<>(report.pools());
    List<Finding> findings = new ArrayList<>(report.findings());
    for (Entry entry : entries(report, replicas)) {
      PoolReport pool = pools.get(entry.index);
      Budget budget = entry.budget;
      int seats = budget.own().seats();
      Grant last = before.getOrDefault(pool.pool(), Grant.NONE);
      int share = steadyShare(budget, (int) (last.claimedConnections() / seats));
      Grant grant =
          last.next(
              (long) share * seats,
              readBack(report.service(), entry),
              budget.leftBy(member -> member.claim().claimedConnections()));
      after.put(pool.pool(), grant);
      findings.addAll(budget.findings(pool.pool(), share));
      findings.add(budget.own().announce(pool.pool(), grant, budget.database()));

      int granted = (int) (grant.grantedConnections() / seats);
      int present = Objects.requireNonNullElse(pool.size(), 1);
      int floor = (int) (budget.own().floor() / seats);
      int size = Math.max(Math.max(granted, floor), Math.min(present, share));
      PoolReport advised = limited(pool, size, budget);
      if (granted < share && (granted < size || size <= present)) {
        String name = budget.database().name();
        advised = advised.notSafe(reasonToWait(advised, share, name, size == share));
      }
      // Another pool may be growing into its claim at this very moment.
      long room = budget.leftBy(m -> Math.max(m.actual(), m.claim().claimedConnections()));
      pools.set(entry.index, heldForRoom(advised, room, budget));
    }
    return report.withAdvice(report.recommendedReplicas(), pools, findings);
  }

  private static String reasonToWait(PoolReport pool, int share, String database, boolean reached) {
    PoolReport.Advice advice = pool.advice();
    if (advice != null && !advice.safeToApply()) {
      return advice.reason();
    }
    return "Waiting for the other services of "
        + database
        + (reached ? " to confirm this share." : " to leave room for " + share + ".");
  }

  private static int steadyShare(Budget budget, int lastShare) {
    Member own = budget.own();
    int fair = budget.fairSize();
    long last = (long) lastShare * own.seats();
    boolean cut = (long) fair * own.seats() < own.want();
    boolean goodEnough = last >= own.need() || fair <= lastShare * DEAD_BAND_FACTOR;
    return cut && lastShare < fair && last >= own.floor() && goodEnough ? lastShare : fair;
  }

  private static PoolReport limited(PoolReport pool, int size, Budget budget) {
    if (pool.advice() == null || pool.recommendedSize() == null) {
      return pool;
    }
    String database = budget.database().name();
    PoolReport cut =
        size < pool.recommendedSize()
            ? Pools.resized(
                pool, size, "budget", "Its share of the connections of " + database + ".")
            : pool;
    return budget.floorsConflict() ? cut.notSafe(budget.conflict()) : cut;
  }

  /** Advice to shrink frees nothing until it is applied, so growth waits for real room. */
  private static PoolReport heldForRoom(PoolReport pool, long room, Budget budget) {
    boolean fits =
        !Pools.growing(pool)
            || (long) Objects.requireNonNull(pool.recommendedSize()) * budget.own().seats() <= room;
    String why = "Other pools of " + budget.database().name() + " must shrink first.";
    return fits ? pool : Pools.held(pool, why);
  }

  private Grant readBack(String service, Entry entry) {
    ServiceReport report = published.apply(service);
    PoolReport pool = report == null ? null : Pools.find(report.pools(), entry.settings.name());
    return report == null || pool == null
        ? Grant.NONE
        : Member.read(report, pool, entry.budget.database()).claim();
  }

  private List<Entry> entries(ServiceReport report, int replicas) {
    List<Entry> entries = new ArrayList<>();
    for (PoolConfig settings : config.service(report.service()).pools()) {
      PoolReport pool = Pools.find(report.pools(), settings.name());
      for (DatabaseConfig database : config.databases()) {
        if (pool != null && isSized(pool) && database.name().equals(settings.database())) {
          Member own = Member.of(report, pool, replicas, database);
          Budget budget = new Budget(database, own, others(report, settings, database));
          entries.add(new Entry(report.pools().indexOf(pool), settings, budget));
        }
      }
    }
    return entries;
  }

  private List<Member> others(ServiceReport own, PoolConfig ownPool, DatabaseConfig database) {
    String ownEntry = config.service(own.service()).name();
    List<Member> others = new ArrayList<>();
    List<String> silent = new ArrayList<>();
    for (ServiceConfig service : config.services()) {
      boolean isOwn = service.name().equals(ownEntry);
      for (PoolConfig settings : service.pools()) {
        if (!database.name().equals(settings.database()) || (isOwn && settings.equals(ownPool))) {
          continue;
        }
        ServiceReport report = isOwn ? published.apply(own.service()) : neighbour(own, service);
        PoolReport pool = report == null ? null : Pools.find(report.pools(), settings.name());
        if (report != null && pool != null && isSized(pool)) {
          others.add(Member.read(report, pool, database));
        } else {
          silent.add(service.name());
        }
      }
    }
    long equalShare = database.maxConnections() / (1 + others.size() + silent.size());
    silent.forEach(service -> others.add(Member.silent(service, equalShare)));
    return others;
  }

  /** A config entry without a namespace means the service of that name in the asker's own. */
  private @Nullable ServiceReport neighbour(ServiceReport own, ServiceConfig service) {
    String ownEntry = config.service(own.service()).name();
    String namespace = own.service().substring(0, own.service().length() - ownEntry.length());
    ServiceReport near = published.apply(namespace + service.name());
    return near != null ? near : published.apply(service.name());
  }

  private static boolean isSized(PoolReport pool) {
    return pool.size() != null || pool.recommendedSize() != null;
  }
}
