/** What all formats share: bytes, numbers, times, labels, limits and the way to the sink. */
@NullMarked
package dev.poolsight.agent.decode.wire;

import org.jspecify.annotations.NullMarked;
