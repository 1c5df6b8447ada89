/**
 * Turns facts, in any order, into what each replica did in each interval of the data's own time.
 */
@NullMarked
package dev.poolsight.agent.window;

import org.jspecify.annotations.NullMarked;
