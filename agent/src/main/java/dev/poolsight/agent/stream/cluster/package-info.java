/** The brokers' side: client settings, the agent's topics and permissions, and Kafka's errors. */
@NullMarked
package dev.poolsight.agent.stream.cluster;

import org.jspecify.annotations.NullMarked;
