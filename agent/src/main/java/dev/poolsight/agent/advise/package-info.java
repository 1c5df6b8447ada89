/** Turns each moment's best sizes into advice that a program can follow: damped, within budget. */
@NullMarked
package dev.poolsight.agent.advise;

import org.jspecify.annotations.NullMarked;
