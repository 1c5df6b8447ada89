/** Weighs explanations of the observations, and fits a network under each. */
@NullMarked
package dev.poolsight.analyzer.internal.estimate;

import org.jspecify.annotations.NullMarked;
