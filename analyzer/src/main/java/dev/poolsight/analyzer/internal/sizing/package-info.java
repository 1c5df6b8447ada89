/** The sizes, replicas and speed-ups that carry a load. */
@NullMarked
package dev.poolsight.analyzer.internal.sizing;

import org.jspecify.annotations.NullMarked;
