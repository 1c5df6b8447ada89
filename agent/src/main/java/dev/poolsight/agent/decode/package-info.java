/** Bytes to samples, with one class for each wire format. */
@NullMarked
package dev.poolsight.agent.decode;

import org.jspecify.annotations.NullMarked;
