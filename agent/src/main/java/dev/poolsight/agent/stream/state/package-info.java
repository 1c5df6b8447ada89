/** A service's state in the changelog: its journal and checkpoints, and the bound on their size. */
@NullMarked
package dev.poolsight.agent.stream.state;

import org.jspecify.annotations.NullMarked;
