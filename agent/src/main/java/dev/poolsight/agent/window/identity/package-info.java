/** Which replica a sample is of, and which pools of the replicas are the same pool. */
@NullMarked
package dev.poolsight.agent.window.identity;

import org.jspecify.annotations.NullMarked;
