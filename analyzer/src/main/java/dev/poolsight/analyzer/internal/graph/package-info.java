/** Services and databases that call each other: what each can carry, and where trouble starts. */
@NullMarked
package dev.poolsight.analyzer.internal.graph;

import org.jspecify.annotations.NullMarked;
