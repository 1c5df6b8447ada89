/** The latest results, as one snapshot, and the Prometheus metrics that are read from it. */
@NullMarked
package dev.poolsight.agent.publish;

import org.jspecify.annotations.NullMarked;
