package dev.poolsight.analyzer.nested;

import java.util.Arrays;

/**
 * A part of the system, seen from outside as one server whose rate depends on how many requests are
 * in it. Rates are in requests at the top per second, and never fall as requests are added.
 *
 * <p>Write G(n) for the product of 1 / rate(k) over k from 1 to n. G itself overflows, so only
 * ratios are ever computed.
 */
abstract class Subnetwork {
  /** Time per request when nothing waits. */
  final double demandSeconds;

  /** A bound on the rate. */
  final double capacity;

  Subnetwork(double demandSeconds, double capacity) {
    this.demandSeconds = demandSeconds;
    this.capacity = capacity;
  }

  /** The rate with at least one request inside. */
  abstract double rate(int requests);

  /**
   * Hands weights on this station's request count down to its parts.
   *
   * @param weights indexed by count; they may be changed
   */
  abstract void spread(double[] weights, Tally tally);

  /** What a pass of {@link #spread} adds up, for each layer. */
  static final class Tally {
    /**
     * If false the weights are probabilities, and {@code perLayer} is the mean of slots taken. If
     * true they are coefficients of ln G, and {@code perLayer} is the derivative of their sum by
     * the logarithm of the layer's own time.
     */
    final boolean derivative;

    final double[] perLayer;

    Tally(boolean derivative, int layers) {
      this.derivative = derivative;
      this.perLayer = new double[layers];
    }
  }

  static double mean(double[] weights) {
    double sum = 0;
    for (int n = 1; n < weights.length; n++) {
      sum += n * weights[n];
    }
    return sum;
  }

  /** A layer's own work, which every slot does at once. */
  static final class Work extends Subnetwork {
    private final int layer;
    private final double rateEach;

    Work(int layer, double demandSeconds) {
      super(demandSeconds, Double.POSITIVE_INFINITY);
      this.layer = layer;
      this.rateEach = 1 / demandSeconds;
    }

    @Override
    double rate(int requests) {
      return requests * rateEach;
    }

    @Override
    void spread(double[] weights, Tally tally) {
      if (tally.derivative) {
        tally.perLayer[layer] = mean(weights);
      }
    }
  }

  /** A pool: it lets {@code size} requests into what it holds, and the others wait. */
  static final class Gate extends Subnetwork {
    final int size;
    final Subnetwork inside;
    private final int layer;

    Gate(int layer, int size, Subnetwork inside) {
      super(inside.demandSeconds, inside.rate(size));
      this.layer = layer;
      this.size = size;
      this.inside = inside;
    }

    @Override
    double rate(int requests) {
      return requests >= size ? capacity : inside.rate(requests);
    }

    @Override
    void spread(double[] weights, Tally tally) {
      double[] admitted = Arrays.copyOf(weights, size + 1);
      double waiting = 0;
      for (int n = size + 1; n < weights.length; n++) {
        admitted[size] += weights[n];
        waiting += (n - size) * weights[n];
      }
      admit(admitted, waiting, tally);
    }

    /** As {@link #spread}, with the counts above the size already folded into it. */
    void admit(double[] admitted, double waiting, Tally tally) {
      if (tally.derivative) {
        // Each waiting request adds ln G(size) - ln G(size - 1).
        admitted[size] += waiting;
        admitted[size - 1] -= waiting;
      } else {
        tally.perLayer[layer] = mean(admitted);
      }
      inside.spread(admitted, tally);
    }
  }
}
