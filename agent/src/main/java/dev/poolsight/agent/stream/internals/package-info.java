/**
 * All that rests on what Kafka does not promise. Check each class here when upgrading Kafka;
 * docs/kafka.md names the test that guards it.
 */
@NullMarked
package dev.poolsight.agent.stream.internals;

import org.jspecify.annotations.NullMarked;
