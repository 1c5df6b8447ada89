/** A service's intervals summed over its replicas: what every later stage reads. */
@NullMarked
package dev.poolsight.analyzer.internal.series;

import org.jspecify.annotations.NullMarked;
