package dev.poolsight.analyzer.internal.listener;

import static dev.poolsight.analyzer.internal.model.CapacityInterval.Z_90;

import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.ConsumerThread;
import java.util.List;

/**
 * The time of one call of a batch listener: a fixed part, and a part for each record. Batches grow
 * with load, so a thread that is always busy may have much room, and capacity is at full batches.
 *
 * @param slowError with fastError, the standard error of the log of a record's time in a full batch
 */
public record BatchCost(
    double callSeconds,
    double recordSeconds,
    double fullRecords,
    double slowError,
    double fastError) {

  /** Kafka's default for max.poll.records, which no metric shows until the listener is behind. */
  private static final double USUAL_FULL_RECORDS = 500;

  /** The interval allows for a setting as low as this, or twice the largest batches seen. */
  private static final double LOW_FULL_RECORDS = 100;

  /** With this many batches waiting, each poll is a full one. */
  private static final double BEHIND_BATCHES = 3;

  public static BatchCost of(List<ConsumerThread> threads) {
    WeightedRegression line = new WeightedRegression();
    double largest = 1;
    double behindRecords = 0;
    double behindCalls = 0;
    for (ConsumerThread thread : threads) {
      ConsumerThread.Sample before = null;
      for (ConsumerThread.Sample one : thread.samples()) {
        double records = one.done() / one.calls();
        if (Double.isFinite(records) && (before == null || before.stillSeconds() == 0)) {
          line.add(records, one.busySeconds() / one.calls(), one.calls());
          largest = Math.max(largest, records);
          if (before != null && Math.min(before.lag(), one.lag()) > BEHIND_BATCHES * records) {
            behindRecords += one.done();
            behindCalls += one.calls();
          }
        }
        before = one;
      }
    }
    boolean seenFull = behindCalls >= BEHIND_BATCHES;
    double full = seenFull ? behindRecords / behindCalls : Math.max(USUAL_FULL_RECORDS, largest);
    double lowFull = seenFull ? full : Math.min(full, Math.max(LOW_FULL_RECORDS, 2 * largest));
    double error = Math.sqrt(line.scatter() / line.spreadX());
    // A slow call makes the next batch larger, but errs on the safe side, as does this margin.
    BatchCost best = through(line, line.slope() + error, full);
    double slow = through(line, line.slope() + (1 + Z_90) * error, lowFull).fullSeconds();
    double fast = through(line, line.slope() - Z_90 * error, full).fullSeconds();
    return new BatchCost(
        best.callSeconds,
        best.recordSeconds,
        full,
        Math.max(0, Math.log(slow / best.fullSeconds())) / Z_90,
        Math.max(0, Math.log(best.fullSeconds() / fast)) / Z_90);
  }

  /**
   * The line through the mean call, with neither part below 0. No slope makes it all per record.
   */
  private static BatchCost through(WeightedRegression line, double slope, double fullRecords) {
    double most = line.meanY() / line.meanX();
    double record = slope < most ? Math.max(0, slope) : most;
    return new BatchCost(line.meanY() - record * line.meanX(), record, fullRecords, 0, 0);
  }

  /** The share of their time that so many records would have taken in full batches. */
  double ratio(double records, double calls) {
    double ratio = records * fullSeconds() / (calls * callSeconds + records * recordSeconds);
    return ratio > 0 && ratio < 1 ? ratio : 1;
  }

  private double fullSeconds() {
    return recordSeconds + callSeconds / fullRecords;
  }
}
