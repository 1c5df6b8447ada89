package dev.poolsight.analyzer.internal.math;

import java.nio.IntBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;

/**
 * A finite continuous-time Markov chain whose states are vectors of counts, solved directly.
 *
 * <p>The solver is the elimination of Grassmann, Taksar and Heyman. It never subtracts, so rates
 * many orders of magnitude apart lose no accuracy. States are kept in lexicographic order, which
 * makes the matrix banded. Each move belongs to a clock, so one chain can be solved for many rates.
 */
public final class MarkovChain {
  /** Lists the moves out of a state. It must not change the state, nor an array once passed on. */
  public interface Rules {
    void moves(int[] state, Moves out);
  }

  /** Takes a move whose rate is {@code weight} times the rate of {@code clock}. */
  public interface Moves {
    void add(int[] target, int clock, double weight);
  }

  private static final class State {
    final int[] counts;
    int index;

    State(int[] counts) {
      this.counts = counts;
    }
  }

  private record Move(State from, State to, int clock, double weight) {}

  private final List<State> states = new ArrayList<>();
  private final List<Move> moves = new ArrayList<>();
  private int below;
  private int above;

  /** Explores all that {@code start} leads to. The caller has bounded the number of states. */
  public MarkovChain(int[] start, Rules rules) {
    Map<IntBuffer, State> seen = new HashMap<>();
    ArrayDeque<State> unexplored = new ArrayDeque<>(List.of(new State(start)));
    seen.put(IntBuffer.wrap(start), unexplored.element());
    while (!unexplored.isEmpty()) {
      State from = unexplored.remove();
      states.add(from);
      rules.moves(
          from.counts,
          (target, clock, weight) -> {
            State to = seen.get(IntBuffer.wrap(target));
            if (to == null) {
              to = new State(target);
              seen.put(IntBuffer.wrap(target), to);
              unexplored.add(to);
            }
            moves.add(new Move(from, to, clock, weight));
          });
    }
    states.sort((a, b) -> Arrays.compare(a.counts, b.counts));
    for (int i = 0; i < states.size(); i++) {
      states.get(i).index = i;
    }
    for (Move move : moves) {
      below = Math.max(below, move.from.index - move.to.index);
      above = Math.max(above, move.to.index - move.from.index);
    }
  }

  /** An upper bound on the multiplications in one {@link #solve}. */
  public double work() {
    return (double) states.size() * (below + 1) * (above + 1);
  }

  /** Whether one solution takes at most a few seconds and 160 MB. */
  public boolean isSolvable() {
    return work() <= 4e9 && (double) states.size() * (below + above + 1) <= 2e7;
  }

  /** The long-run probability of each state, to pass to {@link #mean}. */
  public double[] solve(IntToDoubleFunction clockRate) {
    int n = states.size();
    // band[i][below + j - i] is the rate from state i to state j.
    double[][] band = new double[n][below + above + 1];
    for (Move move : moves) {
      int from = move.from.index;
      band[from][below + move.to.index - from] += move.weight * clockRate.applyAsDouble(move.clock);
    }
    double[] leaving = new double[n];
    for (int k = n - 1; k > 0; k--) {
      double[] row = band[k];
      int first = Math.max(0, below - k);
      while (first < below && row[first] == 0) {
        first++;
      }
      for (int j = first; j < below; j++) {
        leaving[k] += row[j];
      }
      leaving[k] = Math.max(leaving[k], 1e-150);
      for (int i = Math.max(0, k - above); i < k; i++) {
        double[] target = band[i];
        int shift = k - i;
        double share = target[below + shift] / leaving[k];
        if (share > 0) {
          for (int j = first; j < below; j++) {
            target[j + shift] += share * row[j];
          }
        }
      }
    }
    return substitute(band, leaving);
  }

  private double[] substitute(double[][] band, double[] leaving) {
    double[] weights = new double[band.length];
    weights[0] = 1;
    double total = 1;
    for (int k = 1; k < weights.length; k++) {
      double inflow = 0;
      for (int i = Math.max(0, k - above); i < k; i++) {
        inflow += weights[i] * band[i][below + k - i];
      }
      weights[k] = inflow / leaving[k];
      total += weights[k];
      if (total > 1e100 || k == weights.length - 1) {
        for (int i = 0; i <= k; i++) {
          weights[i] /= total;
        }
        total = 1;
      }
    }
    return weights;
  }

  /** The expected value of a function of the state. */
  public double mean(double[] probabilities, ToDoubleFunction<int[]> value) {
    double sum = 0;
    for (State state : states) {
      sum += probabilities[state.index] * value.applyAsDouble(state.counts);
    }
    return sum;
  }
}
