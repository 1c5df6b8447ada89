package dev.poolsight.analyzer.internal.model;

/**
 * How a listener's partitions are shared out between its threads, over all replicas. Each is read
 * by one thread, so the listener keeps up only for as long as its busiest thread does.
 *
 * @param partitions the most threads that can have work; infinite if unknown
 * @param threads those that there were when the shares were seen
 * @param busiestShare the busiest thread's share of the work
 * @param hottestShare the busiest partition's, which no number of threads can split
 */
public record Assignment(double partitions, int threads, double busiestShare, double hottestShare) {

  /** How many threads with equal shares would carry as much as this many do. */
  public double effectiveThreads(double count) {
    double share =
        Double.isInfinite(partitions) ? busiestShare * threads / count : shareOfOneIn(count);
    return 1
        / (count < threads
            ? Math.max(share, busiestShare)
            : count > threads ? Math.min(share, busiestShare) : busiestShare);
  }

  /** The busiest replica's work over an equal share. */
  double replicaRatio(int replicas, double size) {
    double dealt = Double.isInfinite(partitions) ? 0 : shareOfOneIn(replicas);
    double busiestThread = 1 / effectiveThreads(size * replicas);
    return Math.max(1, replicas * Math.min(size * busiestThread, Math.max(dealt, busiestThread)));
  }

  /** The size beyond which further threads in each replica get no partition. */
  public double mostUsefulSize(int replicas) {
    return Math.ceil(partitions / replicas);
  }

  Assignment doubled() {
    return new Assignment(2 * partitions, 2 * threads, busiestShare / 2, hottestShare / 2);
  }

  /** The largest share when the partitions are dealt out to so many, the hottest among them. */
  private double shareOfOneIn(double readers) {
    double others = Math.ceil(partitions / readers) - 1;
    return hottestShare + (others == 0 ? 0 : others * (1 - hottestShare) / (partitions - 1));
  }
}
