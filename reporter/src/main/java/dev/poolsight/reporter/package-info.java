/** Publishes an application's metrics to Kafka, and optionally follows pool-size advice. */
@NullMarked
package dev.poolsight.reporter;

import org.jspecify.annotations.NullMarked;
