/** The measurements behind every figure in the manual. */
@NullMarked
package dev.poolsight.benchmarks;

import org.jspecify.annotations.NullMarked;
