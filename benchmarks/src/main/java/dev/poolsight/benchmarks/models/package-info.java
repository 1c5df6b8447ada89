/** Accuracy and speed of the queueing models on their own. */
@NullMarked
package dev.poolsight.benchmarks.models;

import org.jspecify.annotations.NullMarked;
