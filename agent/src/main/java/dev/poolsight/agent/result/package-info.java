/** The last stage: an assessment, its advice and its findings become the result document. */
@NullMarked
package dev.poolsight.agent.result;

import org.jspecify.annotations.NullMarked;
