package dev.poolsight.analyzer.internal.model;

/**
 * The cores of one replica.
 *
 * @param idleCores what the process uses with no requests
 * @param relativeError the standard error of the throughput that the cores allow, as a share of it
 */
public record Processor(
    double cores, double idleCores, double secondsPerRequest, double relativeError) {

  public double usableCores() {
    return Math.max(0.05 * cores, cores - idleCores);
  }

  public double capacityPerSecond() {
    return usableCores() / secondsPerRequest;
  }

  public double utilisation(double requestsPerSecond) {
    return (idleCores + requestsPerSecond * secondsPerRequest) / cores;
  }

  /** Wall time over processor time, when the cores are this busy (Sakasegawa's M/M/c formula). */
  public double stretch(double utilisation) {
    double servers = Math.ceil(cores);
    double busy = Math.min(utilisation, 0.99);
    return 1 + Math.pow(busy, Math.sqrt(2 * (servers + 1)) - 1) / (servers * (1 - busy));
  }

  Processor slowedBy(double factor) {
    return new Processor(cores, idleCores, secondsPerRequest * factor, relativeError);
  }
}
