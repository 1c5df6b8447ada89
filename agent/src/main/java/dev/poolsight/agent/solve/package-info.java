/** Reads queueing models from a file, solves them with the analyzer, and words the answers. */
@NullMarked
package dev.poolsight.agent.solve;

import org.jspecify.annotations.NullMarked;
