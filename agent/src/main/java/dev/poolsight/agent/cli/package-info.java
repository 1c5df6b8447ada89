/** The command line. */
@NullMarked
package dev.poolsight.agent.cli;

import org.jspecify.annotations.NullMarked;
