/** Putting a backlog in order across partitions, and pacing assessments meanwhile. */
@NullMarked
package dev.poolsight.agent.stream.backlog;

import org.jspecify.annotations.NullMarked;
