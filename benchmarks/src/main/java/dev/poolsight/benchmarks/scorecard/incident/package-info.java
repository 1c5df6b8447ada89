/** Simulated trouble, and what the running agent says and advises at every scrape of it. */
@NullMarked
package dev.poolsight.benchmarks.scorecard.incident;

import org.jspecify.annotations.NullMarked;
