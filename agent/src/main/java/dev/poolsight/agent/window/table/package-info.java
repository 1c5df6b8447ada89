/** The raw points of each replica, as a table of series by time. */
@NullMarked
package dev.poolsight.agent.window.table;

import org.jspecify.annotations.NullMarked;
