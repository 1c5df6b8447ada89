package dev.poolsight.analyzer.internal.series;

/**
 * The live replicas whose code is still getting faster.
 *
 * @param uptimeSeconds of the youngest of them; NaN if unknown
 * @param compilationRatio their compilers' time over their processor time, lately; NaN if unknown
 * @param fittedCold whether the estimate is of their speed, for want of a warm replica to go by
 */
public record WarmUp(
    int replicas, double uptimeSeconds, double compilationRatio, boolean fittedCold) {}
