package dev.poolsight.agent.decode;

import java.util.Map;

/**
 * One number from the wire, in the same shape whatever the format.
 *
 * <p>Timers, summaries and histograms are flattened as Prometheus does: {@code NAME_count}, {@code
 * NAME_sum}, and {@code NAME_bucket} with an {@code le} label, counting everything up to that
 * bound. Dots in metric names and label keys become underscores; nothing else is respelt.
 *
 * @param resource labels shared by the whole target (OTLP resource attributes), else empty
 * @param value never a stale marker; NaN and infinities pass through
 * @param startMillis when a delta or a cumulative count began, or {@link #NO_TIME}
 * @param delta whether the value is the increase since the previous sample
 * @param unit as the format states or implies it ("ms", "seconds"), or empty when it does not
 */
public record Sample(
    String name,
    Map<String, String> resource,
    Map<String, String> labels,
    double value,
    long timeMillis,
    long startMillis,
    boolean delta,
    String unit,
    Format format) {

  public static final long NO_TIME = Long.MIN_VALUE;
}
