package dev.poolsight.benchmarks.models;

import dev.poolsight.analyzer.unreliable.Server;
import java.util.List;
import java.util.SplittableRandom;

/** Servers that fail, event by event. A job goes on to any other server with equal chance. */
final class NetworkSimulation {
  private final List<Server> servers;
  private final List<Double> rates;
  private final int[] jobs;
  private final boolean[] down;
  private final int leaves;

  /** A binary tree of event rates: each node is the sum of its children, and leaves are servers. */
  private final double[] sums;

  private NetworkSimulation(List<Server> servers, List<Double> rates) {
    this.servers = servers;
    this.rates = rates;
    jobs = new int[servers.size()];
    down = new boolean[servers.size()];
    leaves = Integer.highestOneBit(2 * servers.size() - 1);
    sums = new double[2 * leaves];
  }

  /** Visits to one server per second, after a tenth of the events have warmed the network up. */
  static double throughput(List<Server> servers, List<Double> rates, int jobs, int events) {
    return new NetworkSimulation(servers, rates).run(jobs, events, new SplittableRandom(1));
  }

  private double run(int population, int events, SplittableRandom random) {
    for (int job = 0; job < population; job++) {
      jobs[job % jobs.length]++;
    }
    for (int i = 0; i < jobs.length; i++) {
      down[i] = random.nextDouble() > servers.get(i).availability();
      update(i);
    }
    double seconds = 0;
    long served = 0;
    for (int event = 0; event < events; event++) {
      if (event == events / 10) {
        seconds = 0;
        served = 0;
      }
      seconds += 1 / sums[1];
      served += step(random) ? 1 : 0;
    }
    return served / seconds / jobs.length;
  }

  /** Returns whether the event was a service. */
  private boolean step(SplittableRandom random) {
    double draw = random.nextDouble() * sums[1];
    int node = 1;
    while (node < leaves) {
      node *= 2;
      if (draw >= sums[node] && sums[node + 1] > 0) {
        draw -= sums[node++];
      }
    }
    int i = node - leaves;
    boolean service = !down[i] && jobs[i] > 0 && draw < rates.get(i);
    if (service) {
      int next = (i + 1 + random.nextInt(jobs.length - 1)) % jobs.length;
      jobs[i]--;
      jobs[next]++;
      update(next);
    } else {
      down[i] = !down[i];
    }
    update(i);
    return service;
  }

  private void update(int i) {
    Server server = servers.get(i);
    sums[leaves + i] =
        down[i]
            ? 1 / server.mttrSeconds()
            : 1 / server.mttfSeconds() + (jobs[i] > 0 ? rates.get(i) : 0);
    for (int node = (leaves + i) / 2; node > 0; node /= 2) {
      sums[node] = sums[2 * node] + sums[2 * node + 1];
    }
  }
}
