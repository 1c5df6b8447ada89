/** A simulated week in which advice is applied as it comes, beside two simpler policies. */
@NullMarked
package dev.poolsight.benchmarks.week;

import org.jspecify.annotations.NullMarked;
