/** The latest result of every service, and how far it can be taken as current. */
@NullMarked
package dev.poolsight.agent.fleet;

import org.jspecify.annotations.NullMarked;
