package dev.poolsight.agent.window;

import org.jspecify.annotations.Nullable;

/**
 * Something that the metrics should tell and do not.
 *
 * @param pool null when it concerns the whole service
 * @param missing what is missing, as a phrase: "the request thread pool"
 * @param remedy whole sentences that name the setting which supplies it
 * @param blocking whether the pool, or else the service, cannot be fitted without it; otherwise the
 *     fit is only weaker
 */
public record MissingMetric(
    @Nullable String pool, String missing, String remedy, boolean blocking) {
  /** How a pool that no entry reads is worded. Results store their gaps as words only. */
  public static final String UNREAD_POOL = "a catalogue entry for a pool that looks full";
}
