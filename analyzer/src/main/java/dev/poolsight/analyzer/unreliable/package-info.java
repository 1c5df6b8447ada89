/** A closed network of servers that fail and are repaired. */
@NullMarked
package dev.poolsight.analyzer.unreliable;

import org.jspecify.annotations.NullMarked;
