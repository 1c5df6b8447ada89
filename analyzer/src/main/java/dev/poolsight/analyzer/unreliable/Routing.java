package dev.poolsight.analyzer.unreliable;

import dev.poolsight.analyzer.InvalidModelException;
import dev.poolsight.analyzer.internal.math.MarkovChain;
import dev.poolsight.analyzer.internal.math.Require;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BisectionSolver;

/** Converts between a routing matrix and visit ratios. */
final class Routing {
  /** Lets a third be written as 0.3333. */
  private static final double ROW_TOLERANCE = 1e-3;

  private Routing() {}

  /** The visits to each server for one visit to the first. */
  static double[] visits(List<List<Double>> rows, int servers) {
    double[][] matrix = checked(rows, servers);
    requireConnected(matrix, true);
    requireConnected(matrix, false);
    MarkovChain chain =
        new MarkovChain(
            new int[] {0},
            (state, out) -> {
              for (int j = 0; j < servers; j++) {
                if (matrix[state[0]][j] > 0) {
                  out.add(new int[] {j}, 0, matrix[state[0]][j]);
                }
              }
            });
    double[] shares = chain.solve(clock -> 1);
    return Arrays.stream(shares).map(share -> share / shares[0]).toArray();
  }

  static double[][] of(UnreliableNetwork network) {
    return network.routing().isEmpty()
        ? fromVisits(network.servers().stream().mapToDouble(Server::visits).toArray())
        : checked(network.routing(), network.servers().size());
  }

  private static double[][] checked(List<List<Double>> rows, int servers) {
    if (rows.size() != servers || rows.stream().anyMatch(row -> row.size() != servers)) {
      throw new InvalidModelException(
          "routing", "must have " + servers + " rows of " + servers + " numbers, one per server");
    }
    double[][] matrix = new double[servers][];
    for (int i = 0; i < servers; i++) {
      double[] row = rows.get(i).stream().mapToDouble(Double::doubleValue).toArray();
      for (int j = 0; j < servers; j++) {
        if (!(row[j] >= 0 && row[j] <= 1)) {
          throw new InvalidModelException(
              "routing[" + i + "][" + j + "]",
              "must be from 0 to 1, but is " + Require.text(row[j]));
        }
      }
      double sum = Arrays.stream(row).sum();
      if (Math.abs(sum - 1) > ROW_TOLERANCE) {
        throw new InvalidModelException(
            "routing[" + i + "]", "must add up to 1, but adds up to " + Require.text(sum));
      }
      matrix[i] = Arrays.stream(row).map(chance -> chance / sum).toArray();
    }
    return matrix;
  }

  private static void requireConnected(double[][] matrix, boolean fromFirst) {
    boolean[] reached = new boolean[matrix.length];
    reached[0] = true;
    ArrayDeque<Integer> frontier = new ArrayDeque<>(List.of(0));
    while (!frontier.isEmpty()) {
      int i = frontier.remove();
      for (int j = 0; j < matrix.length; j++) {
        if (!reached[j] && (fromFirst ? matrix[i][j] : matrix[j][i]) > 0) {
          reached[j] = true;
          frontier.add(j);
        }
      }
    }
    for (int j = 0; j < matrix.length; j++) {
      if (!reached[j]) {
        throw new InvalidModelException(
            "routing",
            "has no path from server " + (fromFirst ? "0 to server " + j : j + " to server 0"));
      }
    }
  }

  /**
   * The most random routing that gives these visits and moves a job on after each service: the flow
   * between two servers is proportional to the product of their weights. A server with more visits
   * than all others together becomes a hub that every job returns to.
   */
  private static double[][] fromVisits(double[] visits) {
    int hub = 0;
    for (int i = 0; i < visits.length; i++) {
      hub = visits[i] > visits[hub] ? i : hub;
    }
    double[][] matrix = new double[visits.length][visits.length];
    if (2 * visits[hub] >= Arrays.stream(visits).sum() * (1 - 1e-7)) {
      for (int i = 0; i < visits.length; i++) {
        matrix[hub][i] = visits[i] / visits[hub];
        matrix[i][hub] = 1;
      }
      return matrix;
    }
    int busiest = hub;
    UnivariateFunction excess = weight -> Arrays.stream(weights(visits, busiest, weight)).sum() - 1;
    // Bisection, since a hub weight of 1 is a second root, which other solvers would settle on.
    double[] weights = weights(visits, hub, new BisectionSolver(1e-13).solve(100, excess, 0, 1));
    for (int i = 0; i < visits.length; i++) {
      for (int j = 0; j < visits.length; j++) {
        matrix[i][j] = i == j ? 0 : weights[j] / (1 - weights[i]);
      }
    }
    return matrix;
  }

  private static double[] weights(double[] visits, int hub, double hubWeight) {
    double[] weights = new double[visits.length];
    for (int i = 0; i < visits.length; i++) {
      // The smaller root of w(1 - w) = flow, in a form that does not cancel.
      double flow = visits[i] / visits[hub] * hubWeight * (1 - hubWeight);
      weights[i] = i == hub ? hubWeight : 2 * flow / (1 + Math.sqrt(Math.max(0, 1 - 4 * flow)));
    }
    return weights;
  }
}
