/** Fits what each class of requests costs, and restates intervals at the present mix. */
@NullMarked
package dev.poolsight.analyzer.internal.mix;

import org.jspecify.annotations.NullMarked;
