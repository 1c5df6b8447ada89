/** Pools in a row whose busy threads share the same processor cores. */
@NullMarked
package dev.poolsight.analyzer.tandem;

import org.jspecify.annotations.NullMarked;
