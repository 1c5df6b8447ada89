/** Simulated graphs of services: their capacity, their limit, and where an incident began. */
@NullMarked
package dev.poolsight.benchmarks.scorecard.graph;

import org.jspecify.annotations.NullMarked;
