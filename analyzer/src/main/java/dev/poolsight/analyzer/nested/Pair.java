package dev.poolsight.analyzer.nested;

/**
 * The convolution of two stations: n requests split between {@code rest} and the pool {@code gate}
 * as in a birth-death chain.
 *
 * <p>Three things keep the cost linear in n. The split's distribution has one peak, about √n wide,
 * so the sum starts at the peak and stops when terms vanish. Rates are computed on demand, so only
 * about √n of them are asked of the layer beneath. And where equally tight siblings make the peak
 * as wide as n, all the splits that fill the gate are summed by a recurrence.
 */
final class Pair extends Subnetwork {
  private static final double NEGLIGIBLE = 1e-17;

  private final Subnetwork rest;
  private final Gate gate;
  private final boolean lumpsQueue;
  private final double[] rates;
  private final double[] queueWeights;

  // The most recent split: weights[first..last] by the gate's count, and their sum.
  private final double[] weights;
  private int first;
  private int last;
  private double total;

  Pair(Subnetwork rest, Gate gate, int mostRequests) {
    super(rest.demandSeconds + gate.demandSeconds, Math.min(rest.capacity, gate.capacity));
    this.rest = rest;
    this.gate = gate;
    // Only then do the recurrence's terms shrink, so that it cannot overflow.
    this.lumpsQueue = rest.capacity <= gate.capacity;
    this.rates = new double[mostRequests + 1];
    this.weights = new double[(lumpsQueue ? gate.size : mostRequests) + 1];
    this.queueWeights = new double[lumpsQueue ? mostRequests + 1 : 0];
  }

  @Override
  double rate(int requests) {
    double known = rates[requests];
    if (known == 0) {
      known = split(requests);
      rates[requests] = known;
    }
    return known;
  }

  /** Finds the distribution of n requests, and returns their rate. */
  private double split(int n) {
    int most = lumpsQueue ? Math.min(n, gate.size) : n;
    int peak = peak(n, most);
    weights[peak] = 1;
    double sum = 1;
    double flow = 0;

    int k = peak;
    for (double weight = 1; k > 0 && weight > NEGLIGIBLE; ) {
      double rate = gate.rate(k);
      flow += weight * rate;
      k--;
      weight *= rate / rest.rate(n - k);
      weights[k] = weight;
      sum += weight;
    }
    first = k;

    k = peak;
    for (double weight = 1; k < most && weight > NEGLIGIBLE; ) {
      double rate = rest.rate(n - k);
      flow += weight * rate;
      k++;
      weight *= rate / gate.rate(k);
      weights[k] = weight;
      sum += weight;
    }
    last = k;

    if (lumpsQueue && last == gate.size) {
      double queued = weights[last] * (queueWeight(n - last) - 1);
      weights[last] += queued;
      sum += queued;
      flow += queued * gate.capacity;
    }
    total = sum;
    return flow / sum;
  }

  /** The likeliest count at the gate, found by climbing from where a fluid would settle. */
  private int peak(int n, int most) {
    double rate = Math.min(n / demandSeconds, capacity);
    double guess = lumpsQueue ? rate * gate.demandSeconds : n - rate * rest.demandSeconds;
    if (rate < capacity) {
      guess = rate * gate.demandSeconds;
    }
    int k = (int) Math.max(0, Math.min(most, guess));
    while (k < most && rest.rate(n - k) > gate.rate(k + 1)) {
      k++;
    }
    while (k > 0 && rest.rate(n - k + 1) < gate.rate(k)) {
      k--;
    }
    return k;
  }

  /**
   * With the gate full and m more requests, the weight of all their splits over the weight of the
   * one in which nobody waits for the gate: S(m) = 1 + S(m - 1) × rest.rate(m) / gate.capacity.
   */
  private double queueWeight(int m) {
    if (queueWeights[m] > 0) {
      return queueWeights[m];
    }
    // Start twice as far back as S(m) needs, so that the values below it can be kept too.
    int start = m;
    double influence = 1;
    while (start > 0 && queueWeights[start] == 0 && influence > NEGLIGIBLE * NEGLIGIBLE) {
      influence *= rest.rate(start--) / gate.capacity;
    }
    double error = start == 0 || queueWeights[start] > 0 ? 0 : 1;
    double sum = Math.max(1, queueWeights[start]);
    for (int i = start + 1; i <= m; i++) {
      double ratio = rest.rate(i) / gate.capacity;
      sum = 1 + sum * ratio;
      error *= ratio;
      if (error <= NEGLIGIBLE) {
        queueWeights[i] = sum;
      }
    }
    return sum;
  }

  @Override
  void spread(double[] given, Tally tally) {
    double[] toRest = new double[given.length];
    double[] toGate = new double[weights.length];
    double[] toQueue = new double[queueWeights.length];
    for (int n = 0; n < given.length; n++) {
      if (Math.abs(given[n]) > NEGLIGIBLE) {
        split(n);
        double scale = given[n] / total;
        for (int k = first; k <= last; k++) {
          double weight = scale * weights[k];
          toGate[k] += weight;
          (lumpsQueue && k == gate.size ? toQueue : toRest)[n - k] += weight;
        }
      }
    }
    if (lumpsQueue) {
      gate.admit(toGate, unlump(toQueue, toRest), tally);
    } else {
      gate.spread(toGate, tally);
    }
    rest.spread(toRest, tally);
  }

  /** Runs the recurrence backwards into {@code toRest}, and returns the weighted queue length. */
  private double unlump(double[] toQueue, double[] toRest) {
    double carried = 0;
    double waiting = 0;
    for (int m = toQueue.length - 1; m >= 0; m--) {
      carried += toQueue[m];
      if (Math.abs(carried) > NEGLIGIBLE) {
        double settled = carried / queueWeight(m);
        toRest[m] += settled;
        carried -= settled;
        waiting += carried;
      }
    }
    return waiting;
  }
}
