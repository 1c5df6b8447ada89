/** The running agent against a fleet's traffic, through a real broker. */
@NullMarked
package dev.poolsight.benchmarks.fleet;

import org.jspecify.annotations.NullMarked;
