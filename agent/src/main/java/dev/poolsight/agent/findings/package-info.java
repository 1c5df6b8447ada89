/** What a person should know of an assessment and its advice, as coded findings. */
@NullMarked
package dev.poolsight.agent.findings;

import org.jspecify.annotations.NullMarked;
