/**
 * Queueing models of thread and connection pools. Each model has its own package: {@link
 * dev.poolsight.analyzer.nested}, {@link dev.poolsight.analyzer.tandem}, {@link
 * dev.poolsight.analyzer.queue}, {@link dev.poolsight.analyzer.unequal} and {@link
 * dev.poolsight.analyzer.unreliable}.
 *
 * <p>Inputs and results are immutable, and every call is safe from any thread. Times are seconds
 * and rates are per second; a value that is not 0 must lie between 1e-12 and 1e12. Bad input raises
 * {@link dev.poolsight.analyzer.InvalidModelException}. Overload is a result, never an exception.
 * Packages under {@code internal} may change in any release.
 */
@NullMarked
package dev.poolsight.analyzer;

import org.jspecify.annotations.NullMarked;
