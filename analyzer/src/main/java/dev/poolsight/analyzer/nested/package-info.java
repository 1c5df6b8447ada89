/** Pools inside pools: a request keeps its slot in every pool above the one it works in. */
@NullMarked
package dev.poolsight.analyzer.nested;

import org.jspecify.annotations.NullMarked;
