package dev.poolsight.analyzer.internal.database;

import dev.poolsight.analyzer.internal.series.Borrows;
import dev.poolsight.analyzer.internal.series.RateSeries;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Finds the pools whose borrows one database follows.
 *
 * <p>Its transactions are tried first, and then its processor, because PostgreSQL may never report
 * transactions that touch no table. A service's load also moves the databases of all that it calls,
 * so following is not enough: the database must have the pool's connections open, too.
 */
final class ClientSearch {
  /** A pool with fewer borrows a second is too quiet to show whether its link still holds. */
  private static final double QUIET_PER_SECOND = 1;

  /** A pool has gone once it has been silent for this long, and for this many scrapes. */
  private static final double DEPARTED_MILLIS = 120_000;

  private static final double DEPARTED_SCRAPES = 3;

  /** With fewer points than this, fluctuations that do not agree mean nothing. */
  private static final int POINTS_TO_REFUTE = 10;

  /** Half the correlation that a sole client has when it is scraped at the worst moment. */
  private static final double REFUTED_BELOW = 0.35;

  private final Database database;
  private final List<Client> pools;
  private final Map<Client, Double> linked = new LinkedHashMap<>();
  private final Set<Client> doubtful = new LinkedHashSet<>();

  /** The best correlation of its fluctuations, for each pool whose fluctuations could tell. */
  private final Map<Client, Double> agreement = new HashMap<>();

  private double unaccounted;

  /** Searches by fluctuations at once. */
  ClientSearch(Database database, List<Client> clients) {
    this.database = database;
    unaccounted = database.connections();
    this.pools =
        clients.stream()
            .filter(
                one ->
                    isConfigured(one) || (one.configured() == null && database.canHold(one.open())))
            .filter(one -> !hasDeparted(one))
            .toList();
    pools.stream().filter(this::isConfigured).forEach(pool -> link(pool, Double.POSITIVE_INFINITY));
    search(Detail.FLUCTUATIONS, pools);
  }

  /** Tries the pools that no database has shown to be its own by their fluctuations. */
  void searchFurther(Predicate<Client> belongsElsewhere) {
    linked.keySet().removeIf(belongsElsewhere);
    unaccounted = database.connections() - Connections.of(linked.keySet());
    List<Client> left = pools.stream().filter(belongsElsewhere.negate()).toList();
    search(Detail.CHANGES, left);
    List<Client> unproven = left.stream().filter(one -> wasLinked(one) && !isLinked(one)).toList();
    // One of many clients hardly shows in the total, but its connections still do.
    boolean accounted =
        linked.size() + unproven.size() > 1 && Connections.addUp(unproven, unaccounted);
    for (Client pool : unproven) {
      boolean quiet = !(pool.borrows().perSecond().mean() >= QUIET_PER_SECOND);
      if (accounted || (quiet && Connections.fit(pool.open(), unaccounted))) {
        link(pool, 0);
      }
    }
    doubtful.removeIf(
        pool ->
            isLinked(pool)
                || belongsElsewhere.test(pool)
                || !Connections.fit(pool.open(), unaccounted()));
  }

  /**
   * Slow scrapes or a flat load can hide a link, and with it a limit. So the one pool that has just
   * the connections which are left over is in doubt, unless its traffic speaks against it.
   */
  void suspect(Predicate<Client> isPlaced) {
    List<Client> fitting =
        pools.stream()
            .filter(pool -> Connections.addUp(pool.open(), unaccounted))
            .filter(pool -> !isPlaced.test(pool) && !isRefuted(pool))
            .toList();
    if (fitting.size() == 1 && doubtful.isEmpty() && !database.busyCores().isEmpty()) {
      doubtful.addAll(fitting);
    }
  }

  private void search(Detail detail, List<Client> among) {
    // Most searches end early, with every connection accounted for.
    BooleanSupplier hasRoom =
        () ->
            among.stream()
                .anyMatch(one -> !isLinked(one) && Connections.fit(one.open(), unaccounted()));
    for (Database.Schema schema : database.schemas()) {
      if (hasRoom.getAsBoolean()) {
        new ForwardSelection(this, detail, among, Borrows::perSecond, schema).run();
      }
    }
    for (Function<Borrows, RateSeries> cause :
        List.<Function<Borrows, RateSeries>>of(Borrows::busy, Borrows::perSecond)) {
      if (!database.busyCores().isEmpty() && hasRoom.getAsBoolean()) {
        new ForwardSelection(this, detail, among, cause, null).run();
      }
    }
  }

  Database database() {
    return database;
  }

  /** The database's clients, with the evidence for each. */
  Map<Client, Double> linked() {
    return linked;
  }

  /** Pools that it follows, but that need not be the cause. */
  Set<Client> doubtful() {
    return doubtful;
  }

  void link(Client pool, double evidence) {
    unaccounted -= isLinked(pool) ? 0 : pool.open();
    linked.merge(pool, evidence, Math::max);
  }

  boolean isLinked(Client pool) {
    return linked.containsKey(pool);
  }

  boolean wasLinked(Client pool) {
    return database.instance().equals(pool.previous());
  }

  /** The connections that none of its clients so far has open. */
  double unaccounted() {
    return unaccounted;
  }

  void noteFluctuations(Client pool, PartialCorrelation.Fit fit) {
    if (fit.sparePoints() >= POINTS_TO_REFUTE && !Double.isNaN(fit.correlation())) {
      agreement.merge(pool, fit.correlation(), Math::max);
    }
  }

  /** Whether the pool's fluctuations would have shown in the database, and did not. */
  boolean isRefuted(Client pool) {
    return agreement.getOrDefault(pool, 1.0) < REFUTED_BELOW;
  }

  private boolean isConfigured(Client pool) {
    return database.instance().equals(pool.configured());
  }

  /** The last result of a service that has stopped must not take up the connections. */
  private boolean hasDeparted(Client pool) {
    RateSeries borrows = pool.borrows().perSecond();
    return !borrows.isEmpty()
        && database.observedAtMillis() - borrows.endMillis()
            > Math.max(DEPARTED_MILLIS, DEPARTED_SCRAPES * borrows.stepMillis());
  }
}
