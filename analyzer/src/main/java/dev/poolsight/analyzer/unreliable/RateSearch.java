package dev.poolsight.analyzer.unreliable;

import dev.poolsight.analyzer.InvalidModelException;
import dev.poolsight.analyzer.internal.math.Require;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.optim.univariate.UnivariatePointValuePair;

/**
 * The optimisations for methods that have no closed form. A design is a budget and each server's
 * share of it. Shares start from the best of a one-parameter family, which takes a fixed number of
 * solutions however many servers there are, and then climb the gradient while that is affordable.
 * The budget is solved for last, so the throughput always holds.
 */
final class RateSearch {
  /** Multiplications that one climb may spend: about a second. */
  private static final double CLIMB_WORK = 1e9;

  private final List<Server> servers;
  private final Solver solver;
  private final Solver guide;

  RateSearch(UnreliableNetwork network, Solver solver) {
    this.servers = network.servers();
    this.solver = solver;
    this.guide = new WeightedMva(network);
  }

  double[] mostThroughput(double budget) {
    return Costs.rates(servers, climb(bestOfFamily(budget), budget, -1), budget);
  }

  double[] leastCost(double throughput) {
    double[] floor = new double[servers.size()];
    double budget = budgetFor(guide, family(0.5, true), floor, throughput);
    double[] shares = bestOfFamily(budget);
    // The best shares depend a little on the budget, which depends on them.
    shares = bestOfFamily(budgetFor(guide, shares, floor, throughput));
    shares = climb(shares, budgetFor(solver, shares, floor, throughput), -1);
    return Costs.rates(servers, shares, budgetFor(solver, shares, floor, throughput));
  }

  /** As {@link #leastCost}, but no server gets slower than it is. */
  double[] leastCostAbove(double[] floor, double throughput) {
    if (solver.throughput(floor) >= throughput) {
      return floor;
    }
    double[] best = floor;
    double bestCost = Double.POSITIVE_INFINITY;
    for (double blend = 0; blend <= 1; blend += 0.25) {
      double[] shares = family(blend, true);
      double[] rates = rates(shares, budgetFor(solver, shares, floor, throughput), floor);
      if (Costs.total(servers, rates) < bestCost) {
        best = rates;
        bestCost = Costs.total(servers, rates);
      }
    }
    return best;
  }

  /** Moves budget from the others to the chosen server until throughput is down to the target. */
  double[] leastResponse(int chosen, double throughput, double budget, double[] cheapest) {
    double[] shares = new double[cheapest.length];
    Arrays.setAll(shares, i -> cheapest[i] * servers.get(i).unitCost());
    double[] favoured = favour(shares, chosen, throughput, budget);
    favoured = favour(climb(favoured, budget, chosen), chosen, throughput, budget);
    return Costs.rates(servers, favoured, budget);
  }

  private double[] favour(double[] shares, int chosen, double throughput, double budget) {
    double[] trial = shares.clone();
    DoubleUnaryOperator shortfall =
        logFactor -> {
          trial[chosen] = shares[chosen] * Math.exp(logFactor);
          return Math.log(throughput / solver.throughput(Costs.rates(servers, trial, budget)));
        };
    // At the start the shortfall may be 0 and falling, so the root wanted is the later one.
    double low = 0;
    double high = 0.01;
    while (shortfall.applyAsDouble(high) < 0) {
      low = high;
      high *= 3;
    }
    double logFactor = shortfall.applyAsDouble(low) < 0 ? root(shortfall, low, high) : low;
    trial[chosen] = shares[chosen] * Math.exp(logFactor);
    return trial;
  }

  private double budgetFor(Solver judge, double[] shares, double[] floor, double throughput) {
    double[] perUnit = Costs.rates(servers, shares, 1);
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < perUnit.length; i++) {
      // Below this budget every server is slower than both its floor and its load.
      least = Math.min(least, throughput * servers.get(i).visits() / perUnit[i] / 2);
      least = floor[i] > 0 ? Math.min(least, floor[i] / perUnit[i]) : least;
    }
    double limit = Math.log(Require.LARGEST / Arrays.stream(perUnit).max().orElseThrow());
    DoubleUnaryOperator excess =
        logBudget ->
            Math.log(judge.throughput(rates(shares, Math.exp(logBudget), floor)) / throughput);
    double high = Math.min(limit, Math.log(least));
    double low = high;
    for (double step = 1, gap = excess.applyAsDouble(high); gap < 0; step *= 2) {
      if (high == limit) {
        throw new InvalidModelException(
            "throughputPerSecond",
            "must be below "
                + Require.text(throughput * Math.exp(gap))
                + ", which takes service rates up to their limit of 1e12, but is "
                + Require.text(throughput));
      }
      low = high;
      high = Math.min(limit, high + step);
      gap = excess.applyAsDouble(high);
    }
    return Math.exp(low == high ? high : root(excess, low, high));
  }

  private double[] rates(double[] shares, double budget, double[] floor) {
    double[] rates = Costs.rates(servers, shares, budget);
    Arrays.setAll(rates, i -> Math.max(rates[i], floor[i]));
    return rates;
  }

  private static double root(DoubleUnaryOperator function, double low, double high) {
    return new BrentSolver(1e-10).solve(1000, function::applyAsDouble, low, high);
  }

  /**
   * Many jobs call for rates in proportion to load, and one job for the square-root rule; the
   * published optimum is a blend of the two. Only short outages act as extra load.
   */
  private double[] family(double blend, boolean outagesAreLoad) {
    double[] load =
        servers.stream()
            .mapToDouble(s -> s.unitCost() * s.visits() / (outagesAreLoad ? s.availability() : 1))
            .toArray();
    double sum = Arrays.stream(load).sum();
    double rootSum = Arrays.stream(load).map(Math::sqrt).sum();
    return Arrays.stream(load)
        .map(each -> (1 - blend) * each / sum + blend * Math.sqrt(each) / rootSum)
        .toArray();
  }

  private double[] bestOfFamily(double budget) {
    UnivariatePointValuePair asLoad = bestBlend(budget, true);
    UnivariatePointValuePair asStall = bestBlend(budget, false);
    return asLoad.getValue() >= asStall.getValue()
        ? family(asLoad.getPoint(), true)
        : family(asStall.getPoint(), false);
  }

  private UnivariatePointValuePair bestBlend(double budget, boolean outagesAreLoad) {
    return new BrentOptimizer(0.02, 1e-3)
        .optimize(
            new UnivariateObjectiveFunction(
                blend ->
                    guide.throughput(Costs.rates(servers, family(blend, outagesAreLoad), budget))),
            GoalType.MAXIMIZE,
            new SearchInterval(0, 1),
            MaxEval.unlimited());
  }

  /** Moves budget towards the servers where a unit buys most. The share of {@code held} stays. */
  private double[] climb(double[] start, double budget, int held) {
    int steps = (int) Math.min(40, CLIMB_WORK / (solver.work() * (start.length + 3)));
    double[] shares = start;
    double stride = 0.5;
    for (int step = 0; step < steps; step++) {
      double[] rates = Costs.rates(servers, shares, budget);
      double throughput = solver.throughput(rates);
      double[] gain = gainPerCost(rates, throughput);
      double[] trial = moved(shares, gain, stride, held);
      double reached = solver.throughput(Costs.rates(servers, trial, budget));
      while (reached <= throughput && stride > 1e-4) {
        stride /= 3;
        trial = moved(shares, gain, stride, held);
        reached = solver.throughput(Costs.rates(servers, trial, budget));
      }
      if (reached <= throughput * (1 + 1e-8)) {
        break;
      }
      shares = trial;
      stride = Math.min(1, stride * 1.5);
    }
    return shares;
  }

  private double[] gainPerCost(double[] rates, double throughput) {
    double[] gain = new double[rates.length];
    for (int i = 0; i < rates.length; i++) {
      double[] faster = rates.clone();
      faster[i] *= 1 + 1e-5;
      double relative = Math.max(1e-12, solver.throughput(faster) / throughput - 1);
      gain[i] = relative / (rates[i] * servers.get(i).unitCost());
    }
    return gain;
  }

  private static double[] moved(double[] shares, double[] gain, double stride, int held) {
    double[] moved = new double[shares.length];
    double before = 0;
    double after = 0;
    for (int i = 0; i < shares.length; i++) {
      if (i != held) {
        moved[i] = shares[i] * Math.pow(gain[i], stride);
        before += shares[i];
        after += moved[i];
      }
    }
    for (int i = 0; i < shares.length; i++) {
      moved[i] = i == held ? shares[i] : moved[i] * before / after;
    }
    return moved;
  }
}
