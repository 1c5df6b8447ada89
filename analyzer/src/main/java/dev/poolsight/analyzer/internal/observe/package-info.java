/** What was observed of a service, free of any library's names and units: the input to fitting. */
@NullMarked
package dev.poolsight.analyzer.internal.observe;

import org.jspecify.annotations.NullMarked;
