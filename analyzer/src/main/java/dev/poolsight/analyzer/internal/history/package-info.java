/** What outlives the fitting window. */
@NullMarked
package dev.poolsight.analyzer.internal.history;

import org.jspecify.annotations.NullMarked;
