/** What tests and benchmarks share. */
@NullMarked
package dev.poolsight.testkit;

import org.jspecify.annotations.NullMarked;
