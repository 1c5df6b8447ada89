package dev.poolsight.analyzer.internal.estimate;

/**
 * The live replicas whose code is still getting faster.
 *
 * @param uptimeSeconds of the youngest of them; NaN if unknown
 * @param compilationRatio their compilers' time over their processor time, lately; NaN if unknown
 * @param fittedCold whether the estimate is of their speed, for want of a warm replica to go by
 * @param costRatio a request's processor time in the state that was not fitted, over that in the
 *     fitted one: the least that it may be once warm, or else what it is on the cold replicas
 */
public record WarmUp(
    int replicas,
    double uptimeSeconds,
    double compilationRatio,
    boolean fittedCold,
    double costRatio) {}
