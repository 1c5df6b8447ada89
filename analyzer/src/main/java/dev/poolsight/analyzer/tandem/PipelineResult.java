package dev.poolsight.analyzer.tandem;

import java.util.List;

/**
 * A pipeline at one load.
 *
 * @param stages every stage, in order
 * @param threadSpeed the share of a core that one busy thread gets while queues grow; 1 when the
 *     cores have time to spare
 * @param coreUtilisation the share of all cores' time that is used
 */
public record PipelineResult(List<StageResult> stages, double threadSpeed, double coreUtilisation) {
  /**
   * One stage at that load.
   *
   * @param name the stage's name
   * @param throughputPerSecond the rate at which jobs leave it
   * @param stable whether jobs leave as fast as they come
   */
  public record StageResult(String name, double throughputPerSecond, boolean stable) {}

  /** Copies the list. */
  public PipelineResult {
    stages = List.copyOf(stages);
  }

  /** The rate at which jobs leave the last stage. */
  public double throughputPerSecond() {
    return stages.get(stages.size() - 1).throughputPerSecond();
  }

  /** Whether every stage is stable. */
  public boolean stable() {
    return stages.stream().allMatch(StageResult::stable);
  }
}
