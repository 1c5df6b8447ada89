/** How a service stands now, read from its gauges and counters without any model. */
@NullMarked
package dev.poolsight.analyzer.internal.health;

import org.jspecify.annotations.NullMarked;
