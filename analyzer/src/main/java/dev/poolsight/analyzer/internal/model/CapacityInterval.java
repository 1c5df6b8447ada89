package dev.poolsight.analyzer.internal.model;

import java.util.Objects;

/** A saturation throughput with its 90% interval. */
public record CapacityInterval(double estimate, double low, double high) {
  private static final double Z_90 = 1.645;

  /** What a good model still misses of a real service: hand-over times, time outside the timers. */
  private static final double MODEL_ERROR = 0.018;

  private static final double PIPELINE_ERROR = 0.035;

  public static CapacityInterval of(ServiceModel model, ObservedRange support) {
    double estimate = Capacity.perSecond(model);
    // The model is least sure where several parts run out together.
    double coupling =
        Math.max(0, 1 - estimate / (model.calibration() * Capacity.boundPerSecond(model)));
    double modelError = Math.hypot(MODEL_ERROR, Math.min(0.06, 0.25 * coupling));
    double slow = Capacity.perSecond(shifted(model, 1));
    double fast = Capacity.perSecond(shifted(model, -1));
    return widened(
        estimate, Math.log(estimate / slow), Math.log(fast / estimate), modelError, support);
  }

  public static CapacityInterval of(PipelineModel model, ObservedRange support) {
    double sampling = Z_90 * model.cpu().relativeError();
    return widened(model.capacityPerSecond(), sampling, sampling, PIPELINE_ERROR, support);
  }

  /** From 0 to 1: falls as the interval widens and as recent predictions miss. */
  public double confidence(ObservedRange support) {
    return low / high * (1 - support.excessError());
  }

  private static CapacityInterval widened(
      double estimate, double down, double up, double modelError, ObservedRange support) {
    double unsure = Math.hypot(Z_90 * modelError, support.excessError() / 2);
    // Whatever we have not seen can only lower capacity, and only above the load we have seen.
    double reached = Math.max(1e-6, Math.min(1, support.highestPerSecond() / estimate));
    double steepness =
        Math.min(
            0.9,
            0.15
                + 0.72 * Math.pow(1 - reached, 2)
                + (support.flat() ? 0.15 : 0)
                + (support.topUnseen() ? 0.2 : 0));
    double unseen = -steepness * Math.log(reached);
    double low = estimate * Math.exp(-Math.sqrt(down * down + unsure * unsure + unseen * unseen));
    low =
        Math.min(
            low, Math.max(support.suspectedPerSecond(), Math.min(low, support.highestPerSecond())));
    return new CapacityInterval(estimate, low, estimate * Math.exp(Math.hypot(up, unsure)));
  }

  /** Every part at the slow (1) or fast (-1) end of its own interval. */
  private static ServiceModel shifted(ServiceModel model, int direction) {
    ServiceModel shifted = model;
    for (Part part : model.parts()) {
      if (part.type() == Part.Type.DOWNSTREAM) {
        HiddenLayer hidden = Objects.requireNonNull(model.hidden());
        // The hold time is known; only how much of it is spent in the hidden layer is not.
        shifted =
            shifted.withHidden(
                hidden.slowedBy(1 / (direction > 0 ? hidden.lowRatio() : hidden.highRatio())));
      } else if (part.type() == Part.Type.CPU) {
        Processor cpu = Objects.requireNonNull(model.cpu());
        shifted = shifted.withCpu(cpu.slowedBy(Math.exp(direction * Z_90 * cpu.relativeError())));
      } else {
        double factor =
            Math.exp(direction * Z_90 * Math.min(1, model.layer(part.pool()).relativeError()));
        shifted = shifted.longer(part.pool(), model.layer(part.pool()).ownSeconds() * (factor - 1));
      }
    }
    return shifted;
  }
}
