/**
 * A seeded discrete-event simulator of services, which emits metrics as Spring Boot does.
 *
 * <p>It knows mechanisms only (queues, slots, shared cores, pauses) and no queueing formula, so it
 * is an independent check on the models. Describe a {@link dev.poolsight.testkit.sim.Service}, run
 * it in a {@link dev.poolsight.testkit.sim.Simulation}, and find its true capacity with {@link
 * dev.poolsight.testkit.sim.Saturation}. For services that call each other, the same three are
 * {@link dev.poolsight.testkit.sim.ServiceGraph}, {@link dev.poolsight.testkit.sim.GraphSimulation}
 * and {@link dev.poolsight.testkit.sim.GraphLoadTest}.
 */
@NullMarked
package dev.poolsight.testkit.sim;

import org.jspecify.annotations.NullMarked;
