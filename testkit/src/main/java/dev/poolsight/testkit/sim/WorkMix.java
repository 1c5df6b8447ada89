package dev.poolsight.testkit.sim;

/** The weights by which load is shared out among a service's endpoints and listeners. */
final class WorkMix {
  private final double[] weights;

  private WorkMix(Service service) {
    weights = new double[service.work.size()];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = service.work.get(i).share();
    }
  }

  static WorkMix declared(Service service) {
    return new WorkMix(service);
  }

  /** With each endpoint's popularity at this many seconds into an open load. */
  static WorkMix at(Service service, double seconds) {
    WorkMix mix = new WorkMix(service);
    for (int i = 0; i < mix.weights.length; i++) {
      Load factor = service.popularity.get(service.work.get(i).uri());
      mix.weights[i] *= factor == null ? 1 : factor.perSecond(seconds);
    }
    return mix;
  }

  double total() {
    double total = 0;
    for (double weight : weights) {
      total += weight;
    }
    return total;
  }

  /** The place of the work that a uniform draw from 0 to 1 falls on. */
  int pick(double uniform) {
    double left = uniform * total();
    int index = 0;
    while (index < weights.length - 1 && left >= weights[index]) {
      left -= weights[index++];
    }
    return index;
  }
}
