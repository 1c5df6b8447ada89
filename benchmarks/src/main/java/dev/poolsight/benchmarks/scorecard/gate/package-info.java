/** Holds the scoreboard's figures against a baseline, and says which got worse. */
@NullMarked
package dev.poolsight.benchmarks.scorecard.gate;

import org.jspecify.annotations.NullMarked;
