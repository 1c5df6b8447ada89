/** Predictions scored against load tests, of recorded services and of simulated ones. */
@NullMarked
package dev.poolsight.benchmarks.scorecard;

import org.jspecify.annotations.NullMarked;
