package dev.poolsight.analyzer.nested;

import java.util.OptionalDouble;

/**
 * One layer of a saturated system. Scores are in requests per second at the top, so layers with
 * different visit counts compare directly. They are infinite for a layer with no time of its own.
 *
 * @param name the layer's name
 * @param effectiveSize its size, cut to that of its parent
 * @param visitsPerRequest its visits multiplied by those of all layers above it
 * @param normalUtilisation the mean share of its slots that are taken
 * @param effectiveUtilisation the mean share of its slots that are doing the layer's own work
 * @param elasticity the relative gain in throughput for a relative gain in this layer's speed; the
 *     elasticities of a system add up to 1
 * @param effScore the slowest-server score, lowered by the waiting in the layers beneath
 * @param slowestServerScore the layer's rate in isolation: size over own time per request
 * @param bStrength its normal utilisation over the largest one beneath it; empty when no layer
 *     beneath it is used
 */
public record LayerResult(
    String name,
    int effectiveSize,
    double visitsPerRequest,
    double normalUtilisation,
    double effectiveUtilisation,
    double elasticity,
    double effScore,
    double slowestServerScore,
    OptionalDouble bStrength) {}
