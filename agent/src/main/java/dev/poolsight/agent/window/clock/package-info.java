/** Clock repair: one time for a service whose replicas disagree, lag or depart. */
@NullMarked
package dev.poolsight.agent.window.clock;

import org.jspecify.annotations.NullMarked;
