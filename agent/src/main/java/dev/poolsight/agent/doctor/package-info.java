/** Says what a sample of metrics holds, what it lacks, and how to supply that. */
@NullMarked
package dev.poolsight.agent.doctor;

import org.jspecify.annotations.NullMarked;
