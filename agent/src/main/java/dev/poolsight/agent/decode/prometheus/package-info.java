/** Prometheus text and OpenMetrics, remote write, and answers of the HTTP API. */
@NullMarked
package dev.poolsight.agent.decode.prometheus;

import org.jspecify.annotations.NullMarked;
