/** Joins the stages for one service, so that files and Kafka go through the very same code. */
@NullMarked
package dev.poolsight.agent.track;

import org.jspecify.annotations.NullMarked;
