/** Which pool lies beneath which, and each one's share of the measured time. */
@NullMarked
package dev.poolsight.analyzer.internal.attribution;

import org.jspecify.annotations.NullMarked;
