/** A real single-node Kafka broker for the demo, tests and benchmarks. */
@NullMarked
package dev.poolsight.demo.broker;

import org.jspecify.annotations.NullMarked;
