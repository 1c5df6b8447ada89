/** Observations to a report: fits, predicts, sizes and diagnoses one service. */
@NullMarked
package dev.poolsight.agent.assess;

import org.jspecify.annotations.NullMarked;
