package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;
import static dev.poolsight.agent.store.StoredJson.ifPresent;
import static dev.poolsight.analyzer.internal.model.CapacityInterval.Z_90;

import dev.poolsight.analyzer.internal.model.Assignment;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The fitted model of one tree of pools, in a result. A size of 0 is unbounded. */
record ModelV1(
    int replicas,
    List<Layer> layers,
    @Nullable Cpu cpu,
    @Nullable Hidden hidden,
    @Nullable Spread skew,
    double calibration,
    @Nullable List<Partitions> partitions) {
  static ModelV1 of(Network v) {
    return new ModelV1(
        v.replicas(),
        each(v.pools(), Layer::of),
        ifPresent(v.first(Station.Kind.CPU), Cpu::of),
        ifPresent(v.first(Station.Kind.HIDDEN), Hidden::of),
        ifPresent(v.skew(), Spread::of),
        v.calibration(),
        v.assignments().isEmpty()
            ? null
            : each(
                List.copyOf(new TreeMap<>(v.assignments()).entrySet()),
                one -> Partitions.of(one.getKey(), one.getValue())));
  }

  Network read() {
    List<Station> stations = new ArrayList<>(each(layers, Layer::read));
    if (cpu != null) {
      stations.add(cpu.read(layers.get(0).name));
    }
    if (hidden != null) {
      stations.add(hidden.read());
    }
    Network network = Network.of(Network.Routing.NESTED, replicas, stations);
    for (Partitions each : partitions == null ? List.<Partitions>of() : partitions) {
      network = network.withAssignment(each.pool, each.read());
    }
    return network.withSkew(ifPresent(skew, Spread::read)).withCalibration(calibration);
  }

  private static double servers(int size) {
    return size == 0 ? Double.POSITIVE_INFINITY : size;
  }

  record Layer(
      String name,
      @Nullable String parent,
      int size,
      double unusableSlots,
      double visits,
      double ownSeconds,
      double variability,
      double relativeError,
      @Nullable Double heldRatio) {
    static Layer of(Station v) {
      return new Layer(
          v.name(),
          v.parent(),
          v.size(),
          v.backgroundBusy(),
          v.visits(),
          v.ownSeconds(),
          v.variability(),
          v.slowError(),
          v.heldRatio() == 1 ? null : v.heldRatio());
    }

    Station read() {
      return new Station(
              Station.Id.pool(name),
              parent,
              servers(size),
              unusableSlots,
              visits,
              ownSeconds,
              variability,
              0,
              relativeError,
              relativeError)
          .withHeldRatio(heldRatio == null ? 1 : heldRatio);
    }
  }

  record Cpu(double cores, double idleCores, double secondsPerRequest, double relativeError) {
    static Cpu of(Station v) {
      return new Cpu(v.servers(), v.backgroundBusy(), v.ownSeconds(), v.slowError());
    }

    Station read(@Nullable String top) {
      return Station.of(Station.Id.CPU, top, cores, idleCores, secondsPerRequest, relativeError);
    }
  }

  record Hidden(
      String pool,
      int servers,
      double serviceSeconds,
      double contention,
      double waitRatio,
      double lowRatio,
      double highRatio) {
    static Hidden of(Station v) {
      return new Hidden(
          v.name(),
          v.size(),
          v.ownSeconds(),
          v.contention(),
          v.waitRatio(),
          Math.exp(-Z_90 * v.slowError()),
          Math.exp(Z_90 * v.fastError()));
    }

    Station read() {
      return new Station(
          Station.Id.hidden(pool),
          pool,
          servers,
          0,
          1,
          serviceSeconds,
          2 * waitRatio - 1,
          contention,
          -Math.log(lowRatio) / Z_90,
          Math.log(highRatio) / Z_90);
    }
  }

  record Partitions(
      String pool, double count, int threads, double busiestShare, double hottestShare) {
    static Partitions of(String pool, Assignment v) {
      return new Partitions(pool, v.partitions(), v.threads(), v.busiestShare(), v.hottestShare());
    }

    Assignment read() {
      return new Assignment(count, threads, busiestShare, hottestShare);
    }
  }

  record Spread(
      String replica,
      double shareRatio,
      Map<String, Double> timeRatios,
      double cpuRatio,
      List<Double> speedRatios,
      boolean sharedQueue) {
    static Spread of(Skew v) {
      return new Spread(
          v.replica(),
          v.shareRatio(),
          v.timeRatios(),
          v.cpuRatio(),
          v.speedRatios(),
          v.sharedQueue());
    }

    Skew read() {
      return new Skew(replica, shareRatio, timeRatios, cpuRatio, speedRatios, sharedQueue);
    }
  }

  record Pipeline(int replicas, Cpu cpu, List<Step> steps) {
    static Pipeline of(Network network) {
      TandemModel v = (TandemModel) network.solved();
      return new Pipeline(v.network().replicas(), Cpu.of(v.cpu()), each(v.steps(), Step::of));
    }

    Network read() {
      List<Station> stations = new ArrayList<>();
      for (Step step : steps) {
        stations.addAll(
            TandemModel.stage(
                step.name, servers(step.size), step.otherSeconds, cpu.read(null), step.cpuSeconds));
      }
      return Network.of(Network.Routing.TANDEM, replicas, stations);
    }
  }

  record Step(String name, int size, double cpuSeconds, double otherSeconds) {
    static Step of(TandemModel.Step v) {
      return new Step(v.pool().name(), v.pool().size(), v.cpuSeconds(), v.otherSeconds());
    }
  }
}
