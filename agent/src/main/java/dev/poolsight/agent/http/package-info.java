/** The page, the API, the probes and the metrics endpoint. */
@NullMarked
package dev.poolsight.agent.http;

import org.jspecify.annotations.NullMarked;
