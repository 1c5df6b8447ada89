package dev.poolsight.analyzer.internal.model;

import java.util.List;
import org.apache.commons.math3.special.Erf;

/**
 * A saturation throughput with its 90% interval, which joins the stations' sampling errors, the
 * solver's error and the distance extrapolated.
 *
 * <p>What has not been seen can only lower capacity, and only above the load that was seen. With r
 * the highest load over the estimate, the low end is the estimate times r to a power. The power
 * rises as r falls, because a limit far above the load leaves no trace in the hold times.
 */
public record CapacityInterval(double estimate, double low, double high) {
  /** Standard errors on each side of a 90% interval. */
  public static final double Z_90 = 1.645;

  private static final double TAIL = 0.05;

  /** The power is the first of these plus the second times (1 - r) squared: fitted for coverage. */
  private static final double POWER_AT_CAPACITY = 0.15;

  private static final double POWER_OF_DISTANCE = 0.72;

  /** Added when load never varied, and so could not have shown a queue. */
  private static final double POWER_OF_FLAT_LOAD = 0.15;

  /** Added when the request pool has a bound that we do not know. */
  private static final double POWER_OF_UNSEEN_TOP = 0.2;

  /** Keeps the low end above the load that was carried. */
  private static final double MAX_POWER = 0.9;

  /** The first explanation's estimate, in an interval that spans them all. */
  public static CapacityInterval of(List<Explanation> explanations, ObservedRange seen) {
    CapacityInterval best = of(explanations.get(0).network(), seen);
    double low = best.low;
    double high = best.high;
    for (Explanation other : explanations.subList(1, explanations.size())) {
      CapacityInterval own = of(other.network(), seen);
      // Its tail holds the whole's 5% at fewer standard errors, the less probable it is.
      double share =
          Math.max(
              0, Math.sqrt(2) * Erf.erfInv(Math.max(0, 1 - 2 * TAIL / other.probability())) / Z_90);
      low = Math.min(low, own.estimate * Math.pow(own.low / own.estimate, share));
      high = Math.max(high, own.estimate * Math.pow(own.high / own.estimate, share));
    }
    return new CapacityInterval(best.estimate, low, high);
  }

  public static CapacityInterval of(Network network, ObservedRange seen) {
    CapacityModel model = network.solved();
    double estimate = model.capacityPerSecond();
    double down =
        Math.log(estimate / network.map(s -> shifted(s, s.slowError())).capacityPerSecond());
    double up =
        Math.log(network.map(s -> shifted(s, -s.fastError())).capacityPerSecond() / estimate);
    double unsure = Math.hypot(Z_90 * model.relativeError(), seen.excessError() / 2);
    double reached = Math.max(1e-6, Math.min(1, seen.highestPerSecond() / estimate));
    double power =
        POWER_AT_CAPACITY
            + POWER_OF_DISTANCE * Math.pow(1 - reached, 2)
            + (seen.flat() ? POWER_OF_FLAT_LOAD : 0)
            + (seen.topUnseen() ? POWER_OF_UNSEEN_TOP : 0);
    double unseen = -Math.min(MAX_POWER, power) * Math.log(reached);
    double low = estimate * Math.exp(-Math.sqrt(down * down + unsure * unsure + unseen * unseen));
    low =
        Math.min(low, Math.max(seen.suspectedPerSecond(), Math.min(low, seen.highestPerSecond())));
    low =
        Math.min(
            low,
            CoreWaits.leastPerSecond(network, estimate / network.calibration())
                * network.calibration());
    return new CapacityInterval(estimate, low, estimate * Math.exp(Math.hypot(up, unsure)));
  }

  /** From 0 to 1: falls as the interval widens and as recent predictions miss. */
  public double confidence(ObservedRange seen) {
    return low / high * (1 - seen.excessError());
  }

  /** A station at one end of its own interval. */
  private static Station shifted(Station station, double error) {
    return station.withOwnSeconds(
        station.ownSeconds() * Math.exp(Z_90 * Math.max(-1, Math.min(1, error))));
  }
}
