package dev.poolsight.analyzer.internal.database;

import dev.poolsight.analyzer.internal.series.Borrows;
import dev.poolsight.analyzer.internal.series.RateSeries;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Explains one series of a database by one series of each pool. Pools are taken one by one, each
 * for what the earlier ones leave unexplained. Evidence is the log of a likelihood ratio.
 */
final class ForwardSelection {
  /** One test passes this by chance about once in 1,000. */
  private static final double TO_LINK = 5;

  /** Once in 250: enough for a pool that has just the connections which are unaccounted for. */
  private static final double TO_LINK_IF_CONNECTIONS_ADD_UP = 3.5;

  /** A link that was made stays on this much, so that it does not come and go with the noise. */
  private static final double TO_KEEP = 1;

  /** A pool explains more than another if this much is left for it beside the other. */
  static final double TO_TELL_APART = 3;

  /** By steps, it must also keep this share of its evidence. */
  private static final double OWN_EVIDENCE_RATIO = 0.75;

  /** Clients drown each other out, so this many of the likeliest are also tried together. */
  private static final int TRIED_TOGETHER = 5;

  /** Most borrows run a transaction, so a schema with fewer for each is not the pool's. */
  private static final double LEAST_TRANSACTIONS_PER_BORROW = 0.5;

  /** Rates this close are equal, once the exporter's and the server's own commits are allowed. */
  private static final double EQUAL_RATIO = 0.03;

  private static final double OWN_TRANSACTIONS_PER_SECOND = 3;

  /** Lower rates are too often equal by chance. */
  private static final double LEAST_EQUAL_PER_SECOND = 15;

  private final ClientSearch search;
  private final Detail detail;
  private final PartialCorrelation<Client> correlation;
  private final double transactionsPerSecond;
  private final List<Client> candidates = new ArrayList<>();

  /** The pools that have passed at some step and are not yet linked, with the evidence then. */
  private final Map<Client, Double> followed = new LinkedHashMap<>();

  /** Those of the series' connections that the pools taken so far do not have. */
  private double connections;

  /** Without a schema, the series is the whole server's busy cores. */
  ForwardSelection(
      ClientSearch search,
      Detail detail,
      List<Client> pools,
      Function<Borrows, RateSeries> cause,
      Database.@Nullable Schema schema) {
    this.search = search;
    this.detail = detail;
    RateSeries response = schema == null ? search.database().busyCores() : schema.transactions();
    transactionsPerSecond = schema == null ? Double.NaN : response.mean();
    connections = schema == null ? search.unaccounted() : schema.connections();
    for (Client pool : pools) {
      if (!cause.apply(pool.borrows()).isEmpty()
          && fits(pool)
          && (schema == null
              || !(transactionsPerSecond
                  < LEAST_TRANSACTIONS_PER_BORROW * pool.borrows().perSecond().mean()))) {
        candidates.add(pool);
      }
    }
    long[] edges = response.edgesOfRuns(spansPerStep(response));
    correlation = new PartialCorrelation<>(response.over(edges), detail);
    candidates.forEach(pool -> correlation.add(pool, cause.apply(pool.borrows()).over(edges)));
    if (schema == null) {
      search.linked().keySet().forEach(correlation::takeOut);
      candidates.removeIf(search::isLinked);
    }
  }

  /** Links what it finds in the search. */
  void run() {
    Set<Client> doubtful = new LinkedHashSet<>();
    for (Map<Client, Double> passing = passing(); !passing.isEmpty(); passing = passing()) {
      passing.forEach(followed::putIfAbsent);
      Client best = Collections.max(passing.entrySet(), Map.Entry.comparingByValue()).getKey();
      List<Client> rivals = candidates.stream().filter(other -> areAlike(best, other)).toList();
      candidates.remove(best);
      correlation.takeOut(best);
      boolean refuted = detail == Detail.CHANGES && search.isRefuted(best);
      if (search.isLinked(best) || (rivals.isEmpty() && !refuted)) {
        link(best);
      } else {
        doubtful.add(best);
        doubtful.addAll(rivals);
      }
    }
    settleByConnections(doubtful);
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

  private boolean fits(Client pool) {
    return search.isLinked(pool)
        || Connections.fit(pool.open(), Math.min(connections, search.unaccounted()));
  }

  /** The candidates that have enough evidence, given the pools taken so far. */
  private Map<Client, Double> passing() {
    candidates.removeIf(pool -> !fits(pool));
    Map<Client, Double> alone = new LinkedHashMap<>();
    candidates.forEach(pool -> alone.put(pool, evidence(pool, List.of())));
    Map<Client, Double> passing = withEnough(alone);
    if (!passing.isEmpty() || candidates.size() < 2) {
      return passing;
    }
    List<Client> likeliest =
        alone.entrySet().stream()
            .sorted(Collections.reverseOrder(Map.Entry.comparingByValue()))
            .limit(TRIED_TOGETHER)
            .map(Map.Entry::getKey)
            .toList();
    Map<Client, Double> together = new LinkedHashMap<>();
    likeliest.forEach(pool -> together.put(pool, evidence(pool, likeliest)));
    return withEnough(together);
  }

  private double evidence(Client pool, List<Client> beside) {
    PartialCorrelation.Fit fit = correlation.fit(pool, beside);
    if (detail == Detail.FLUCTUATIONS) {
      search.noteFluctuations(pool, fit);
    }
    return fit.evidence();
  }

  private Map<Client, Double> withEnough(Map<Client, Double> evidence) {
    long addingUp = candidates.stream().filter(this::addsUp).count();
    Map<Client, Double> passing = new LinkedHashMap<>();
    evidence.forEach(
        (pool, found) -> {
          // Each further test is a further chance to pass by luck.
          double needed =
              addsUp(pool)
                  ? TO_LINK_IF_CONNECTIONS_ADD_UP + Math.log((double) addingUp)
                  : TO_LINK + Math.log(candidates.size());
          // A load that never moves shows nothing, but one transaction for each borrow does.
          boolean equal =
              detail == Detail.CHANGES && addingUp == 1 && addsUp(pool) && hasEqualRate(pool);
          if (equal
              || found >= (search.wasLinked(pool) || search.isLinked(pool) ? TO_KEEP : needed)) {
            passing.put(pool, found);
          }
        });
    return passing;
  }

  private boolean addsUp(Client pool) {
    return Connections.addUp(pool.open(), connections);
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
        || search.isLinked(other)
        || correlation.evidence(other) < TO_TELL_APART) {
      return false;
    }
    // Of two noisy copies of one rhythm, each always adds something to the other.
    double own = detail == Detail.CHANGES ? OWN_EVIDENCE_RATIO * correlation.evidence(best) : 0;
    return correlation.fit(best, List.of(other)).evidence() < Math.max(TO_TELL_APART, own);
  }

  /** Where loads move together, only the count of connections can say which pools are there. */
  private void settleByConnections(Set<Client> doubtful) {
    followed.keySet().stream().filter(search::isLinked).toList().forEach(this::link);
    Set<Client> left = new LinkedHashSet<>(followed.keySet());
    left.addAll(doubtful);
    left.removeIf(pool -> search.isLinked(pool) || !fits(pool));
    List<Client> alone = left.stream().filter(this::addsUp).toList();
    if (Connections.addUp(left, connections)) {
      left.forEach(this::link);
    } else if (alone.size() == 1 && followed.containsKey(alone.get(0))) {
      link(alone.get(0));
    } else {
      for (Client pool : left) {
        if (search.wasLinked(pool) && fits(pool)) {
          link(pool);
        }
      }
      search.doubtful().addAll(doubtful);
    }
  }

  private void link(Client pool) {
    Double evidence = followed.remove(pool);
    search.link(pool, evidence == null ? 0 : evidence);
    connections -= pool.open();
  }
}
