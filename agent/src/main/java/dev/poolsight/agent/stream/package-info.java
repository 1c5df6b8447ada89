/** The running agent: the stages as a Kafka Streams application, and what keeps it going. */
@NullMarked
package dev.poolsight.agent.stream;

import org.jspecify.annotations.NullMarked;
