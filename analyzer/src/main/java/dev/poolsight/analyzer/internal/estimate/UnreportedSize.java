package dev.poolsight.analyzer.internal.estimate;

/**
 * What use has shown of a pool whose size neither a metric nor the config gives.
 *
 * @param leastSlots the most that it was seen to hold, and so a lower bound on its size
 * @param inferred whether callers waited there, so that the bound is taken to be its size
 */
public record UnreportedSize(String pool, int leastSlots, boolean inferred) {}
