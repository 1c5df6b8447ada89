/** Lets advice resize real services, and compares the outcome with a sweep of sizes. */
@NullMarked
package dev.poolsight.benchmarks.closedloop;

import org.jspecify.annotations.NullMarked;
