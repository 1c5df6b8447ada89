/** One pool of equal servers with Poisson arrivals: M/M/c and M/M/c/K. */
@NullMarked
package dev.poolsight.analyzer.queue;

import org.jspecify.annotations.NullMarked;
