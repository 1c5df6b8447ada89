/** Fitted parameters, and the throughput, waits and limits that follow from them. */
@NullMarked
package dev.poolsight.analyzer.internal.predict;

import org.jspecify.annotations.NullMarked;
