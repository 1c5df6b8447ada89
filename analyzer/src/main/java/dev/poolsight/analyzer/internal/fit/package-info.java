/** Observations to model parameters, with their uncertainty. */
@NullMarked
package dev.poolsight.analyzer.internal.fit;

import org.jspecify.annotations.NullMarked;
