/** Servers of different speeds that drain one queue. */
@NullMarked
package dev.poolsight.analyzer.unequal;

import org.jspecify.annotations.NullMarked;
