package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.List;

/** Holds a model to what the service has been seen to do as it is now configured. */
final class Calibration {
  private static final double SATURATED = 0.97;

  private Calibration() {}

  static Network of(Network model, TimeAttribution accounts, List<ServiceInterval> slices) {
    List<ServiceInterval> alike =
        slices.stream().filter(slice -> alike(model, accounts, slice)).toList();
    double capacity = model.capacityPerSecond();
    double ratio = 1;
    ServiceInterval saturated =
        ServiceInterval.sum(
            alike.stream().filter(slice -> saturated(model, accounts, slice)).toList());
    double seen = accounts.workPerSecond(saturated) * model.replicas();
    // Only a long stretch counts: a full pool for a few seconds is a run of slow requests.
    if (saturated.seconds() >= 25 && seen > 0.5 * capacity && seen < 2 * capacity) {
      double gap = Math.log(seen / capacity);
      double doubt = 0.02 * 0.02 + gap * gap / 2;
      ratio = Math.exp(gap * doubt / (doubt + 1.5 / (seen * saturated.seconds()) + 1e-4));
    }
    Station hidden = model.first(Station.Kind.HIDDEN);
    if (hidden == null || hidden.contention() == 0) {
      ratio = Math.max(ratio, Math.min(2, surelyDonePerSecond(accounts, alike) / capacity));
    }
    return model.withCalibration(ratio);
  }

  private static double surelyDonePerSecond(
      TimeAttribution accounts, List<ServiceInterval> slices) {
    double[] done =
        slices.stream()
            .mapToDouble(slice -> accounts.workPerSecond(slice) * slice.replicaSeconds())
            .toArray();
    double highest = 0;
    for (int end = slices.size(); end > 0; end--) {
      double count = 0;
      double seconds = 0;
      for (int i = end - 1; i >= 0 && seconds < 55; i--) {
        count += done[i];
        seconds += slices.get(i).seconds();
      }
      double sure = (count - 3 * Math.sqrt(count)) / seconds;
      highest = seconds >= 25 && sure > highest ? sure : highest;
    }
    return highest;
  }

  private static boolean alike(Network model, TimeAttribution accounts, ServiceInterval slice) {
    for (PoolInfo pool : accounts.layout().pools()) {
      Station layer = model.findPool(pool.name());
      if (layer != null
          && layer.bounded()
          && (Math.abs(accounts.slots(slice, pool) - layer.size()) > 0.01
              || layer.backgroundBusy() > 0)) {
        return false;
      }
    }
    return Math.abs(slice.replicas() - model.replicas()) < 0.01;
  }

  private static boolean saturated(Network model, TimeAttribution accounts, ServiceInterval slice) {
    for (PoolInfo pool : accounts.layout().pools()) {
      Station layer = model.findPool(pool.name());
      if (layer != null
          && layer.bounded()
          && accounts.usage(slice, pool).timed()
          && accounts.busy(slice, pool) >= SATURATED * layer.size()) {
        return true;
      }
    }
    return model.first(Station.Kind.CPU) != null && slice.cpu().utilisation() >= SATURATED;
  }
}
