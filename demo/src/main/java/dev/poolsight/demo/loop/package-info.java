/** A broker, an agent and sample services wired together, so that advice can act. */
@NullMarked
package dev.poolsight.demo.loop;

import org.jspecify.annotations.NullMarked;
