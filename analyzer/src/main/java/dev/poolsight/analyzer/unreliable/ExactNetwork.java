package dev.poolsight.analyzer.unreliable;

import dev.poolsight.analyzer.internal.math.MarkovChain;
import java.util.List;

/** The full Markov chain. A state holds each server's jobs, then a 1 for each that is down. */
final class ExactNetwork implements Solver {
  private final List<Server> servers;
  private final int count;
  private final double[][] routing;
  private final MarkovChain chain;

  ExactNetwork(UnreliableNetwork network) {
    servers = network.servers();
    count = servers.size();
    routing = Routing.of(network);
    int[] start = new int[2 * count];
    start[0] = network.jobs();
    chain = new MarkovChain(start, this::moves);
  }

  static double states(UnreliableNetwork network) {
    return states(network, network.servers().size());
  }

  /** What {@link #work} would be: a move spans at most the states with one count fixed. */
  static double work(UnreliableNetwork network) {
    double band = states(network, network.servers().size() - 1);
    return states(network) * band * band;
  }

  private static double states(UnreliableNetwork network, int queues) {
    double states = 1;
    for (int i = 1; i < queues; i++) {
      states *= (network.jobs() + i) / (double) i;
    }
    int failing = (int) network.servers().stream().filter(s -> s.mttrSeconds() > 0).count();
    return Math.scalb(states, failing);
  }

  @Override
  public double work() {
    return chain.work();
  }

  @Override
  public UnreliableNetwork.Method method() {
    return UnreliableNetwork.Method.EXACT;
  }

  /** Clocks below {@code count} are service rates; the last one, of rate 1, drives outages. */
  private void moves(int[] state, MarkovChain.Moves out) {
    for (int i = 0; i < count; i++) {
      Server server = servers.get(i);
      boolean up = state[count + i] == 0;
      if (server.mttrSeconds() > 0) {
        int[] next = state.clone();
        next[count + i] = up ? 1 : 0;
        out.add(next, count, 1 / (up ? server.mttfSeconds() : server.mttrSeconds()));
      }
      for (int j = 0; up && state[i] > 0 && j < count; j++) {
        if (j != i && routing[i][j] > 0) {
          int[] next = state.clone();
          next[i]--;
          next[j]++;
          out.add(next, i, routing[i][j]);
        }
      }
    }
  }

  @Override
  public double solve(double[] rates, double[] meanJobs) {
    double[] probabilities = chain.solve(clock -> clock < count ? rates[clock] : 1);
    for (int i = 0; i < count; i++) {
      int server = i;
      meanJobs[i] = chain.mean(probabilities, state -> state[server]);
    }
    double serving = chain.mean(probabilities, state -> state[0] > 0 && state[count] == 0 ? 1 : 0);
    return serving * rates[0] / servers.get(0).visits();
  }
}
