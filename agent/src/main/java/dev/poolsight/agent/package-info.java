/** The few types that every stage shares. */
@NullMarked
package dev.poolsight.agent;

import org.jspecify.annotations.NullMarked;
