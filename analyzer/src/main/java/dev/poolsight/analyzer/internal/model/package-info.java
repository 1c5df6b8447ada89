/** The network of stations, and the throughput, waits and limits that follow from it. */
@NullMarked
package dev.poolsight.analyzer.internal.model;

import org.jspecify.annotations.NullMarked;
