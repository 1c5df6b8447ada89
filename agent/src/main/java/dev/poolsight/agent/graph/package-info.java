/** Matches calls to the services that answer them, and joins the fits into one graph. */
@NullMarked
package dev.poolsight.agent.graph;

import org.jspecify.annotations.NullMarked;
