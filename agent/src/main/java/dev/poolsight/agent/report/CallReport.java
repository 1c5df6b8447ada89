package dev.poolsight.agent.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A service's calls to one target.
 *
 * @param service the one that answers there, if that is known
 * @param match how it was found, or why not: name, config, ambiguous, rate_mismatch, forbidden,
 *     none
 * @param candidates the services that were considered and not chosen
 * @param seconds for one call, lately
 * @param timeRatio the share of a request's time; calls made side by side can sum to over 1
 * @param allowsPerSecond the caller's requests that all behind the target could carry
 */
public record CallReport(
    String target,
    @Nullable String service,
    String match,
    @Nullable List<String> candidates,
    @Nullable Double perSecond,
    @Nullable Double perRequest,
    @Nullable Double seconds,
    @Nullable Double timeRatio,
    @Nullable Double allowsPerSecond) {}
