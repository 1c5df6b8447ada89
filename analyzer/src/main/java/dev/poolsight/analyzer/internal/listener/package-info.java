/** Message listeners: their records as requests, the cost of a batch, and each thread's share. */
@NullMarked
package dev.poolsight.analyzer.internal.listener;

import org.jspecify.annotations.NullMarked;
