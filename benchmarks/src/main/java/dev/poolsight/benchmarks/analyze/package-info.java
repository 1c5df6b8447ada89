/** How fast {@code analyze} reads a large file. */
@NullMarked
package dev.poolsight.benchmarks.analyze;

import org.jspecify.annotations.NullMarked;
