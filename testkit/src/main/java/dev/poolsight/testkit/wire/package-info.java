/**
 * Writes Prometheus scrapes again as other producers would put them on Kafka. Nothing here shares
 * code with the agent's decoders, so each is a check on the other.
 */
@NullMarked
package dev.poolsight.testkit.wire;

import org.jspecify.annotations.NullMarked;
