package dev.poolsight.analyzer.internal.database;

import dev.poolsight.analyzer.internal.series.Borrows;
import dev.poolsight.analyzer.internal.series.RateSeries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * What one borrow costs a database's processor: busy cores = background + the sum over its clients
 * of borrows a second x seconds. It is a Bayesian linear regression. Flat loads cannot split the
 * total, so the prior shares it out by the time that each client holds its connections, and the
 * data overrule that as far as the loads have varied.
 *
 * @param slowError with fastError, the standard error of the log of the cost on either side, as it
 *     will be when the cores are full
 */
public record ProcessorCost(double seconds, double slowError, double fastError) {
  public static final ProcessorCost UNKNOWN = new ProcessorCost(Double.NaN, Double.NaN, Double.NaN);

  /** Spans this long, and of two scrapes at least, hide that targets are scraped at other times. */
  private static final double SPAN_MILLIS = 15_000;

  private static final int LEAST_MERGED_SPANS = 4;

  /** A host at rest uses about this many cores, but seldom over this share of all that it uses. */
  private static final double IDLE_CORES = 0.03;

  private static final double MAX_IDLE_SHARE = 0.4;

  /** Checkpoints, vacuum and replication add this share of the busy cores to the doubt. */
  private static final double BACKGROUND_ERROR_SHARE = 0.08;

  /** The scatter of a span as a share of the busy cores: the least, and where it cannot be seen. */
  private static final double LEAST_NOISE_SHARE = 0.03;

  private static final double UNSEEN_NOISE_SHARE = 0.15;

  /** A client keeps this share of its prior cost, whatever the regression says. */
  private static final double LEAST_OF_PRIOR = 0.02;

  /**
   * The doubt in going from idle cores to full ones. Busy cores have warm caches and no waking up
   * to do, which lowers the cost; shared hardware threads and latches raise it.
   */
  private static final double CHEAPER_WHEN_FULL = 0.22;

  private static final double DEARER_WHEN_FULL = 0.15;

  public boolean isKnown() {
    return !Double.isNaN(seconds);
  }

  /** The cost of each client, in their order. That of one with no borrows is unknown. */
  public static List<ProcessorCost> of(Database database, List<Borrows> clients) {
    ProcessorCost[] costs = new ProcessorCost[clients.size()];
    Arrays.fill(costs, UNKNOWN);
    RateSeries busy = database.busyCores();
    int spans = (int) Math.max(2, Math.round(SPAN_MILLIS / Math.max(1, busy.stepMillis())));
    long[] edges = busy.edgesOfRuns(busy.values().length >= LEAST_MERGED_SPANS * spans ? spans : 1);
    double[] cores = busy.over(edges);
    List<Integer> used = new ArrayList<>();
    List<double[]> loads = new ArrayList<>();
    for (int c = 0; c < clients.size(); c++) {
      double[] load = clients.get(c).perSecond().over(edges);
      if (Arrays.stream(load).anyMatch(perSecond -> perSecond > 0)) {
        used.add(c);
        loads.add(load);
      }
    }
    double[][] rows = rows(cores, loads);
    if (rows.length > 0 && database.cores() > 0) {
      List<ProcessorCost> fitted = fit(database, used.stream().map(clients::get).toList(), rows);
      for (int i = 0; i < fitted.size(); i++) {
        costs[used.get(i)] = fitted.get(i);
      }
    }
    return List.of(costs);
  }

  /**
   * For each span that most clients were seen in: the busy cores, and then each load. One that is
   * missing from it is taken at its mean.
   */
  private static double[][] rows(double[] cores, List<double[]> loads) {
    double[] means =
        loads.stream()
            .mapToDouble(load -> Arrays.stream(load).filter(Double::isFinite).average().orElse(0))
            .toArray();
    List<double[]> rows = new ArrayList<>();
    for (int span = 0; span < cores.length; span++) {
      double[] row = new double[1 + means.length];
      row[0] = cores[span];
      int missing = 0;
      for (int c = 0; c < means.length; c++) {
        double load = loads.get(c)[span];
        missing += Double.isNaN(load) ? 1 : 0;
        row[1 + c] = Double.isNaN(load) ? means[c] : load;
      }
      if (!Double.isNaN(row[0]) && 2 * missing < means.length) {
        rows.add(row);
      }
    }
    return rows.toArray(double[][]::new);
  }

  /** Works in shares of the mean busy cores, which keeps the equations well scaled. */
  private static List<ProcessorCost> fit(
      Database database, List<Borrows> clients, double[][] rows) {
    int count = clients.size();
    double[] means = new double[1 + count];
    Arrays.setAll(means, c -> Arrays.stream(rows).mapToDouble(row -> row[c]).average().orElse(0));
    double used = means[0];
    if (!Arrays.stream(means).allMatch(mean -> mean > 0)) {
      return List.of();
    }
    RealVector response = new ArrayRealVector(rows.length);
    RealMatrix design = new Array2DRowRealMatrix(rows.length, 1 + count);
    for (int span = 0; span < rows.length; span++) {
      response.setEntry(span, rows[span][0] / used);
      for (int c = 0; c <= count; c++) {
        design.setEntry(span, c, c == 0 ? 1 : rows[span][c] / means[c]);
      }
    }
    Prior prior = Prior.of(database, clients, used);
    Posterior posterior = prior.given(design, response, UNSEEN_NOISE_SHARE);
    int spare = rows.length - 1 - count;
    if (spare >= 2) {
      // The scatter is that about the best line, which a wrong prior must not add to.
      RealVector best = prior.given(design, response, LEAST_NOISE_SHARE).shares;
      double noise = response.getDistance(design.operate(best)) / Math.sqrt(spare);
      posterior = prior.given(design, response, Math.max(LEAST_NOISE_SHARE, noise));
    }
    double[] shares = posterior.shares.toArray();
    Arrays.setAll(shares, c -> c == 0 ? 0 : Math.max(shares[c], LEAST_OF_PRIOR * prior.shares[c]));
    double total = Math.max(1, Arrays.stream(shares).sum());
    // Cores that other work fills leave as far to extrapolate as idle ones.
    double reached = Math.min(1, Arrays.stream(shares).sum()) * used / database.cores();
    double ahead = Math.max(0, 1 - reached);
    List<ProcessorCost> costs = new ArrayList<>();
    for (int c = 1; c <= count; c++) {
      // Near full cores, what the cost gains the background loses, and capacity hardly moves.
      double error = ahead * Math.sqrt(posterior.covariance.getEntry(c, c)) / shares[c];
      costs.add(
          new ProcessorCost(
              shares[c] / total * used / means[c],
              Math.min(1, Math.hypot(error, DEARER_WHEN_FULL * ahead)),
              Math.min(1, Math.hypot(error, CHEAPER_WHEN_FULL * ahead))));
    }
    return costs;
  }

  private record Posterior(RealVector shares, RealMatrix covariance) {}

  /** The shares of the busy cores that the background and each client are expected to have. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Prior(double[] shares, double[] errors) {
    static Prior of(Database database, List<Borrows> clients, double used) {
      boolean timed = clients.stream().allMatch(client -> client.busy().mean() > 0);
      double[] weights =
          clients.stream()
              .mapToDouble(client -> (timed ? client.busy() : client.perSecond()).mean())
              .toArray();
      double held = Arrays.stream(weights).sum();
      double idle = Math.min(IDLE_CORES / used, MAX_IDLE_SHARE);
      // A query seldom uses more processor time than its connection is held for.
      double background = timed ? Math.max(idle, 1 - held / used) : idle;
      double unseen =
          1 - clients.stream().mapToDouble(Borrows::open).sum() / database.connections();
      double[] shares = new double[1 + weights.length];
      Arrays.setAll(shares, c -> c == 0 ? background : (1 - background) * weights[c - 1] / held);
      double[] errors = shares.clone();
      errors[0] =
          Math.hypot(
              Math.min(MAX_IDLE_SHARE, idle + BACKGROUND_ERROR_SHARE),
              Math.max(background - idle, unseen > 0 ? unseen : 0) / 2);
      return new Prior(shares, errors);
    }

    Posterior given(RealMatrix design, RealVector response, double noise) {
      double[] precisions =
          IntStream.range(0, errors.length).mapToDouble(c -> Math.pow(errors[c], -2)).toArray();
      RealMatrix weighted = design.transpose().scalarMultiply(Math.pow(noise, -2));
      RealMatrix covariance =
          new LUDecomposition(
                  weighted.multiply(design).add(MatrixUtils.createRealDiagonalMatrix(precisions)))
              .getSolver()
              .getInverse();
      RealVector pull = new ArrayRealVector(shares).ebeMultiply(new ArrayRealVector(precisions));
      return new Posterior(covariance.operate(weighted.operate(response).add(pull)), covariance);
    }
  }
}
