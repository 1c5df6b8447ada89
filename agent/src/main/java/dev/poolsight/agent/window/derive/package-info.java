/** From raw points to intervals: restarts, counter differences and catalogue formulas. */
@NullMarked
package dev.poolsight.agent.window.derive;

import org.jspecify.annotations.NullMarked;
