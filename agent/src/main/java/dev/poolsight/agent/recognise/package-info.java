/** Turns samples into pool facts, by way of a catalogue that is kept as data. */
@NullMarked
package dev.poolsight.agent.recognise;

import org.jspecify.annotations.NullMarked;
