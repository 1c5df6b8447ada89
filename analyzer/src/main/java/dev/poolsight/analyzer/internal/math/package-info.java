/** Numerical parts that several models share. */
@NullMarked
package dev.poolsight.analyzer.internal.math;

import org.jspecify.annotations.NullMarked;
