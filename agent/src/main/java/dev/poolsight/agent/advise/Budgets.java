package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.DatabaseConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Fits a service's pools into the connection budgets that they share with other services.
 *
 * @param published the shares of any service, by its name
 * @param defaults those that any service draws on
 */
record Budgets(
    Config config,
    Function<String, List<BudgetShare>> published,
    Function<String, List<DefaultBudget>> defaults) {
  /** A cut share rises again only by more than this, so that noise in needs does not move it. */
  private static final double DEAD_BAND_FACTOR = 1.1;

  /** The shares that the service's pools would like. */
  List<BudgetShare> shares(Advice advice) {
    return budgets(advice, advice.conditions().replicas()).stream().map(Budget::own).toList();
  }

  /** For services that are all in hand: each pool simply takes its fair share. */
  Advice divide(Advice advice) {
    Map<String, Recommendation> pools = new HashMap<>(advice.pools());
    List<Advice.Allocation> allocations = new ArrayList<>();
    for (Budget budget : budgets(advice, advice.conditions().replicas())) {
      int size = budget.fairSize();
      long room = budget.leftBy(BudgetShare::actual);
      allocations.add(new Advice.Allocation(budget, size, false));
      pools.computeIfPresent(
          budget.own().pool(),
          (pool, was) -> limited(was, advice.conditions().size(pool), size, room, budget));
    }
    return advice.with(pools, allocations);
  }

  /**
   * For a fleet: each pool claims its fair share, and uses what has been granted.
   *
   * @param grants by pool; brought up to date
   */
  Advice negotiate(Advice advice, int replicas, Map<String, Grant> grants) {
    Map<String, Recommendation> pools = new HashMap<>(advice.pools());
    List<Advice.Allocation> allocations = new ArrayList<>();
    Map<String, Grant> before = Map.copyOf(grants);
    grants.clear();
    for (Budget budget : budgets(advice, replicas)) {
      BudgetShare own = budget.own();
      Grant last = before.getOrDefault(own.pool(), Grant.NONE);
      int share = steadyShare(budget, (int) (last.claimedConnections() / own.seats()));
      BudgetShare readBack = find(published.apply(advice.conditions().service()), own.pool());
      Grant grant =
          last.next(
              (long) share * own.seats(),
              readBack == null
                  ? Grant.NONE
                  : new Grant(readBack.claimNumber(), readBack.claimed(), 0),
              budget.leftBy(BudgetShare::claimed));
      grants.put(own.pool(), grant);
      Budget claimed =
          new Budget(
              budget.database(),
              budget.connections(),
              own.claiming(grant),
              budget.others(),
              budget.unheard());
      allocations.add(new Advice.Allocation(claimed, share, true));

      int granted = (int) (grant.grantedConnections() / own.seats());
      int actual = advice.conditions().size(own.pool());
      int present = Math.max(1, actual);
      int size =
          Math.max(Math.max(granted, (int) (own.floor() / own.seats())), Math.min(present, share));
      // Another pool may be growing into its claim at this very moment.
      long room = budget.leftBy(other -> Math.max(other.actual(), other.claimed()));
      pools.computeIfPresent(own.pool(), (pool, was) -> limited(was, actual, size, room, budget));
      boolean needsGrant = !budget.isDefault() || share > present;
      if (needsGrant && granted < share && (granted < size || size <= present)) {
        String awaited = size == share ? "confirm this share" : "leave room for " + share;
        Hold hold = Hold.Cause.BUDGET_UNCONFIRMED.hold(budget.database().name(), awaited);
        pools.computeIfPresent(own.pool(), (pool, was) -> was.held(hold));
      }
    }
    return advice.with(pools, allocations);
  }

  private static int steadyShare(Budget budget, int lastShare) {
    BudgetShare own = budget.own();
    int fair = budget.fairSize();
    long last = (long) lastShare * own.seats();
    boolean cut = (long) fair * own.seats() < own.want();
    boolean goodEnough = last >= own.need() || fair <= lastShare * DEAD_BAND_FACTOR;
    return cut && lastShare < fair && last >= own.floor() && goodEnough ? lastShare : fair;
  }

  private static Recommendation limited(
      Recommendation wanted, int actual, int share, long roomConnections, Budget budget) {
    String database = budget.database().name();
    Recommendation advised =
        share < wanted.size()
            ? (share < actual
                    ? wanted.cut(share, Benefit.BUDGET)
                    : wanted.resized(share, "Its share of the connections of " + database + "."))
                .withNeed(wanted.need().boundBy(Sizes.Reason.BUDGET))
            : wanted;
    if (budget.conflicts()) {
      return advised.held(Hold.Cause.BUDGET_CONFLICT.hold(database));
    }
    // Advice to shrink frees nothing until it is applied, so growth waits for real room.
    boolean grows = actual > 0 && advised.size() > actual;
    return grows && (long) advised.size() * budget.own().seats() > roomConnections
        ? advised.held(Hold.Cause.BUDGET_FULL.hold(database))
        : advised;
  }

  private List<Budget> budgets(Advice advice, int replicas) {
    Conditions now = advice.conditions();
    List<Budget> budgets = new ArrayList<>();
    for (DatabaseConfig database : config.databases()) {
      Integer connections = database.maxConnections();
      for (Conditions.Pool pool : now.pools()) {
        PoolConfig entry = now.lookup().config(config.service(now.service()), pool.name());
        boolean sized = pool.size() > 0 || advice.pools().containsKey(pool.name());
        if (sized && connections != null && database.name().equals(entry.database())) {
          BudgetShare own = BudgetShare.of(advice, pool, replicas, database);
          budgets.add(budget(database, connections, own, now.service(), entry));
        }
      }
    }
    for (DefaultBudget budget : defaults.apply(now.service())) {
      for (Conditions.Pool pool : now.pools()) {
        Predicate<DefaultBudget.Member> isOwn =
            member -> member.service().equals(now.service()) && member.pool().equals(pool.name());
        boolean configured =
            budgets.stream().anyMatch(other -> other.own().pool().equals(pool.name()));
        if (pool.size() > 0 && !configured && budget.members().stream().anyMatch(isOwn)) {
          BudgetShare own = BudgetShare.of(advice, pool, replicas, budget.database());
          List<BudgetShare> others =
              budget.members().stream().filter(isOwn.negate()).map(this::shareOf).toList();
          budgets.add(new Budget(budget.database(), budget.connections(), own, others, List.of()));
        }
      }
    }
    return budgets;
  }

  /** Until a member has made its claim, it is taken to need what it has. */
  private BudgetShare shareOf(DefaultBudget.Member member) {
    BudgetShare claim = find(published.apply(member.service()), member.pool());
    return claim == null ? BudgetShare.fixed(member.connections()) : claim;
  }

  private Budget budget(
      DatabaseConfig database, int connections, BudgetShare own, String name, PoolConfig ownEntry) {
    String ownService = config.service(name).name();
    // A config entry without a namespace means the service of that name in the asker's own.
    String namespace = name.substring(0, name.length() - ownService.length());
    List<BudgetShare> others = new ArrayList<>();
    List<String> unheard = new ArrayList<>();
    for (ServiceConfig service : config.services()) {
      for (PoolConfig entry : service.pools()) {
        boolean isOwn = service.name().equals(ownService) && entry.equals(ownEntry);
        if (!isOwn && database.name().equals(entry.database())) {
          List<BudgetShare> near = published.apply(namespace + service.name());
          BudgetShare other =
              find(near.isEmpty() ? published.apply(service.name()) : near, entry.name());
          if (other == null) {
            unheard.add(service.name());
          } else {
            others.add(other);
          }
        }
      }
    }
    long equalShare = connections / (1 + others.size() + unheard.size());
    unheard.forEach(service -> others.add(BudgetShare.fixed(equalShare)));
    return new Budget(database, connections, own, others, unheard.stream().distinct().toList());
  }

  private static @Nullable BudgetShare find(List<BudgetShare> shares, String nameOrKind) {
    String pool = PoolLookup.of(shares, BudgetShare::pool, BudgetShare::kind).find(nameOrKind);
    return shares.stream().filter(share -> share.pool().equals(pool)).findFirst().orElse(null);
  }
}
