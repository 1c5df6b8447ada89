package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;
import static dev.poolsight.agent.store.StoredJson.ifPresent;

import dev.poolsight.analyzer.internal.model.HiddenLayer;
import dev.poolsight.analyzer.internal.model.PipelineModel;
import dev.poolsight.analyzer.internal.model.PoolLayer;
import dev.poolsight.analyzer.internal.model.Processor;
import dev.poolsight.analyzer.internal.model.ServiceModel;
import dev.poolsight.analyzer.internal.model.Skew;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fitted model of one tree of pools, in a result. A size of 0 is unbounded. */
record ModelV1(
    int replicas,
    List<Layer> layers,
    @Nullable Cpu cpu,
    @Nullable Hidden hidden,
    @Nullable Spread skew,
    double calibration) {
  static ModelV1 of(ServiceModel v) {
    return new ModelV1(
        v.replicas(),
        each(v.layers(), Layer::of),
        ifPresent(v.cpu(), Cpu::of),
        ifPresent(v.hidden(), Hidden::of),
        ifPresent(v.skew(), Spread::of),
        v.calibration());
  }

  ServiceModel read() {
    return new ServiceModel(
        replicas,
        each(layers, Layer::read),
        ifPresent(cpu, Cpu::read),
        ifPresent(hidden, Hidden::read),
        ifPresent(skew, Spread::read),
        calibration);
  }

  record Layer(
      String name,
      @Nullable String parent,
      int size,
      double unusableSlots,
      double visits,
      double ownSeconds,
      double variability,
      double relativeError) {
    static Layer of(PoolLayer v) {
      return new Layer(
          v.name(),
          v.parent(),
          v.size(),
          v.unusableSlots(),
          v.visits(),
          v.ownSeconds(),
          v.variability(),
          v.relativeError());
    }

    PoolLayer read() {
      return new PoolLayer(
          name, parent, size, unusableSlots, visits, ownSeconds, variability, relativeError);
    }
  }

  record Cpu(double cores, double idleCores, double secondsPerRequest, double relativeError) {
    static Cpu of(Processor v) {
      return new Cpu(v.cores(), v.idleCores(), v.secondsPerRequest(), v.relativeError());
    }

    Processor read() {
      return new Processor(cores, idleCores, secondsPerRequest, relativeError);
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
    static Hidden of(HiddenLayer v) {
      return new Hidden(
          v.pool(),
          v.servers(),
          v.serviceSeconds(),
          v.contention(),
          v.waitRatio(),
          v.lowRatio(),
          v.highRatio());
    }

    HiddenLayer read() {
      return new HiddenLayer(
          pool, servers, serviceSeconds, contention, waitRatio, lowRatio, highRatio);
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
    static Pipeline of(PipelineModel v) {
      return new Pipeline(v.replicas(), Cpu.of(v.cpu()), each(v.steps(), Step::of));
    }

    PipelineModel read() {
      return new PipelineModel(replicas, cpu.read(), each(steps, Step::read));
    }
  }

  record Step(String name, int size, double cpuSeconds, double otherSeconds) {
    static Step of(PipelineModel.Step v) {
      return new Step(v.name(), v.size(), v.cpuSeconds(), v.otherSeconds());
    }

    PipelineModel.Step read() {
      return new PipelineModel.Step(name, size, cpuSeconds, otherSeconds);
    }
  }
}
