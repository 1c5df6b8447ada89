package dev.poolsight.analyzer.internal.database;

import dev.poolsight.analyzer.internal.series.Borrows;
import dev.poolsight.analyzer.internal.series.RateSeries;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the pools whose borrows one database follows.
 *
 * <p>Its transactions are tried first, and then its processor, because PostgreSQL may never report
 * transactions that touch no table. Pools are taken one by one, each for what the earlier ones
 * leave unexplained. A service's load also moves the databases of all that it calls, so following
 * is not enough: the database must have the pool's connections open, too.
 */
final class ClientSearch {
  /** Evidence is a log likelihood ratio. One test passes this by chance about once in 1,000. */
  private static final double TO_LINK = 5;

  /** Once in 250: enough for a pool that has just the connections which are unaccounted for. */
  private static final double TO_LINK_IF_CONNECTIONS_ADD_UP = 3.5;

  /** A link that was made stays on this much, so that it does not come and go with the noise. */
  private static final double TO_KEEP = 1;

  /** A pool explains more than another if this much is left for it beside the other. */
  static final double TO_TELL_APART = 3;

  /** By steps, it must also keep this share of its evidence. */
  private static final double OWN_EVIDENCE_RATIO = 0.75;

  /** Pools open and close connections between two scrapes: this many, and this share. */
  private static final double SLACK_CONNECTIONS = 1;

  private static final double SLACK_RATIO = 0.1;

  /** The exporter and the server's housekeeping have about this many connections and commits. */
  private static final double OWN_CONNECTIONS = 3;

  private static final double OWN_TRANSACTIONS_PER_SECOND = 3;

  /** Most borrows run a transaction, so a schema with fewer for each is not the pool's. */
  private static final double LEAST_TRANSACTIONS_PER_BORROW = 0.5;

  /** Rates this close are equal. Below the least rate, they are too often equal by chance. */
  private static final double EQUAL_RATIO = 0.03;

  private static final double LEAST_EQUAL_PER_SECOND = 15;

  /** A pool with fewer borrows a second is too quiet to show whether its link still holds. */
  private static final double QUIET_PER_SECOND = 1;

  /** A pool has gone once it has been silent for this long, and for this many scrapes. */
  private static final double DEPARTED_MILLIS = 120_000;

  private static final double DEPARTED_SCRAPES = 3;

  private final Database database;
  private final List<Client> pools;
  private final Map<Client, Double> linked = new LinkedHashMap<>();

  /** The most evidence in its fluctuations, for each pool whose fluctuations could have told. */
  private final Map<Client, Double> tested = new HashMap<>();

  private final Set<Client> doubtful = new LinkedHashSet<>();

  /** Searches by fluctuations at once. */
  ClientSearch(Database database, List<Client> clients) {
    this.database = database;
    this.pools =
        clients.stream()
            .filter(one -> one.configured() == null || isConfigured(one))
            .filter(one -> isConfigured(one) || database.canHold(one.open()))
            .filter(one -> !hasDeparted(one))
            .toList();
    pools.stream()
        .filter(this::isConfigured)
        .forEach(pool -> linked.put(pool, Double.POSITIVE_INFINITY));
    search(Detail.FLUCTUATIONS, pools);
  }

  /** Tries the pools that no database has shown to be its own by their fluctuations. */
  void searchFurther(Predicate<Client> belongsElsewhere) {
    linked.keySet().removeIf(belongsElsewhere);
    List<Client> left = pools.stream().filter(belongsElsewhere.negate()).toList();
    if (!linked.keySet().containsAll(left)) {
      search(Detail.CHANGES, left);
    }
    for (Client pool : left) {
      boolean quiet = !(pool.borrows().perSecond().mean() >= QUIET_PER_SECOND);
      if (quiet && wasLinked(pool) && fits(pool.open(), unaccounted())) {
        linked.putIfAbsent(pool, 0.0);
      }
    }
    doubtful.removeIf(
        pool ->
            linked.containsKey(pool)
                || belongsElsewhere.test(pool)
                || !fits(pool.open(), unaccounted()));
  }

  private void search(Detail detail, List<Client> among) {
    for (Database.Schema schema : database.schemas()) {
      new Signal(detail, among, schema.transactions(), Borrows::perSecond, schema).search();
    }
    new Signal(detail, among, database.busyCores(), Borrows::busy, null).search();
    new Signal(detail, among, database.busyCores(), Borrows::perSecond, null).search();
  }

  Database database() {
    return database;
  }

  /** The database's clients, with the evidence for each. */
  Map<Client, Double> linked() {
    return linked;
  }

  /** Pools that it follows, but so much alike that any of them may be the cause. */
  Set<Client> doubtful() {
    return doubtful;
  }

  /** The last result of a service that has stopped must not take up the connections. */
  private boolean hasDeparted(Client pool) {
    RateSeries borrows = pool.borrows().perSecond();
    return !borrows.isEmpty()
        && database.observedAtMillis() - borrows.endMillis()
            > Math.max(DEPARTED_MILLIS, DEPARTED_SCRAPES * borrows.stepMillis());
  }

  private boolean isConfigured(Client pool) {
    return database.instance().equals(pool.configured());
  }

  private boolean wasLinked(Client pool) {
    return database.instance().equals(pool.previous());
  }

  private double unaccounted() {
    return database.connections() - open(linked.keySet());
  }

  private static double open(Collection<Client> pools) {
    return pools.stream().mapToDouble(Client::open).sum();
  }

  /** True, too, if the database does not count its connections. */
  static boolean fits(double open, double connections) {
    return !(open > connections + SLACK_CONNECTIONS + SLACK_RATIO * open);
  }

  private static boolean addUp(Collection<Client> pools, double connections) {
    double open = open(pools);
    return open > 0
        && fits(open, connections)
        && connections <= open + OWN_CONNECTIONS + SLACK_RATIO * open;
  }

  /** One series of the database, against one series of each pool. */
  private final class Signal {
    private final Detail detail;
    private final PartialCorrelation<Client> correlation;
    private final double transactionsPerSecond;
    private final List<Client> candidates = new ArrayList<>();

    /** The pools that it has followed at any step, with the evidence then. */
    private final Map<Client, Double> followed = new LinkedHashMap<>();

    private double connections;

    /** Without a schema, the signal is the whole server's. */
    Signal(
        Detail detail,
        List<Client> among,
        RateSeries response,
        Function<Borrows, RateSeries> cause,
        Database.@Nullable Schema schema) {
      this.detail = detail;
      transactionsPerSecond = schema == null ? Double.NaN : response.mean();
      connections = schema == null ? database.connections() : schema.connections();
      for (Client pool : response.isEmpty() ? List.<Client>of() : among) {
        double least = LEAST_TRANSACTIONS_PER_BORROW * pool.borrows().perSecond().mean();
        if (!cause.apply(pool.borrows()).isEmpty() && !(transactionsPerSecond < least)) {
          candidates.add(pool);
        }
      }
      long[] edges = response.edgesOfRuns(spansPerStep(response));
      correlation = new PartialCorrelation<>(response.over(edges), detail);
      candidates.forEach(pool -> correlation.add(pool, cause.apply(pool.borrows()).over(edges)));
      if (schema == null) {
        linked.keySet().forEach(correlation::takeOut);
        candidates.removeAll(linked.keySet());
        connections = unaccounted();
      }
    }

    /** Spans finer than the pools' own would add noise and no knowledge. */
    private int spansPerStep(RateSeries response) {
      double[] steps =
          candidates.stream()
              .mapToDouble(pool -> pool.borrows().perSecond().stepMillis())
              .sorted()
              .toArray();
      return steps.length == 0
          ? 1
          : (int) Math.max(1, Math.round(steps[steps.length / 2] / response.stepMillis()));
    }

    void search() {
      Set<Client> alike = new LinkedHashSet<>();
      for (Map<Client, Double> passing = passing(); !passing.isEmpty(); passing = passing()) {
        passing.forEach(followed::putIfAbsent);
        Client best =
            passing.keySet().stream().max(Comparator.comparingDouble(passing::get)).orElseThrow();
        List<Client> rivals = candidates.stream().filter(other -> areAlike(best, other)).toList();
        candidates.remove(best);
        correlation.takeOut(best);
        // Steps alone make a link only where the fluctuations do not speak against it.
        boolean borneOut =
            detail == Detail.FLUCTUATIONS
                || tested.getOrDefault(best, TO_TELL_APART) >= TO_TELL_APART;
        if ((rivals.isEmpty() && borneOut) || linked.containsKey(best)) {
          link(best);
        } else {
          alike.add(best);
          alike.addAll(rivals);
        }
      }
      settleByConnections(alike);
    }

    /** The candidates that have enough evidence, given the pools taken so far. */
    private Map<Client, Double> passing() {
      double room = Math.min(connections, unaccounted());
      candidates.removeIf(pool -> !linked.containsKey(pool) && !fits(pool.open(), room));
      long addingUp = candidates.stream().filter(one -> addUp(List.of(one), connections)).count();
      // Each further test is a further chance to pass by luck.
      double ordinary = TO_LINK + Math.log(candidates.size());
      Map<Client, Double> passing = new LinkedHashMap<>();
      for (Client pool : candidates) {
        double evidence = correlation.evidence(pool);
        if (detail == Detail.FLUCTUATIONS && correlation.canTell(pool)) {
          tested.merge(pool, evidence, Math::max);
        }
        double needed = ordinary;
        if (addingUp > 0 && addUp(List.of(pool), connections)) {
          needed = TO_LINK_IF_CONNECTIONS_ADD_UP + Math.log((double) addingUp);
          // A load that never moves shows nothing, but one transaction for each borrow does.
          evidence +=
              detail == Detail.CHANGES && followed.isEmpty() && hasEqualRate(pool) ? needed : 0;
        }
        if (evidence >= (wasLinked(pool) || linked.containsKey(pool) ? TO_KEEP : needed)) {
          passing.put(pool, evidence);
        }
      }
      return passing;
    }

    private boolean hasEqualRate(Client pool) {
      double borrows = pool.borrows().perSecond().mean();
      double more = transactionsPerSecond - borrows;
      return borrows >= LEAST_EQUAL_PER_SECOND
          && more >= -EQUAL_RATIO * borrows
          && more <= EQUAL_RATIO * borrows + OWN_TRANSACTIONS_PER_SECOND;
    }

    private boolean areAlike(Client best, Client other) {
      if (best.equals(other)
          || linked.containsKey(other)
          || correlation.evidence(other) < TO_TELL_APART) {
        return false;
      }
      // Of two noisy copies of one rhythm, each always adds something to the other.
      return correlation.evidenceBeside(best, other)
          < Math.max(
              TO_TELL_APART,
              detail == Detail.CHANGES ? OWN_EVIDENCE_RATIO * correlation.evidence(best) : 0);
    }

    /** Where loads move together, only the count of connections can say which pools are there. */
    private void settleByConnections(Set<Client> alike) {
      for (Client pool : List.copyOf(followed.keySet())) {
        if (linked.containsKey(pool)) {
          link(pool);
        }
      }
      Set<Client> left = new LinkedHashSet<>(followed.keySet());
      left.addAll(alike);
      left.removeIf(pool -> linked.containsKey(pool) || !fits(pool.open(), connections));
      List<Client> alone = left.stream().filter(one -> addUp(List.of(one), connections)).toList();
      if (addUp(left, connections)) {
        left.forEach(this::link);
      } else if (alone.size() == 1 && followed.containsKey(alone.get(0))) {
        link(alone.get(0));
      } else {
        for (Client pool : left) {
          if (wasLinked(pool) && fits(pool.open(), connections)) {
            link(pool);
          }
        }
        doubtful.addAll(alike);
      }
    }

    private void link(Client pool) {
      Double evidence = followed.remove(pool);
      linked.merge(pool, evidence == null ? 0 : evidence, Math::max);
      connections -= pool.open();
    }
  }
}
