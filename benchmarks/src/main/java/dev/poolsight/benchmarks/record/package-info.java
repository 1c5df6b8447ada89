/** Records the metrics of real services, with load tests that say what they can carry. */
@NullMarked
package dev.poolsight.benchmarks.record;

import org.jspecify.annotations.NullMarked;
