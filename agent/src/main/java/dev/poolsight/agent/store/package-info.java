/**
 * Every format that outlives the process, with its version. Released agents refuse other versions
 * and ignore unknown JSON keys, so a format only ever gains {@code @Nullable} fields.
 */
@NullMarked
package dev.poolsight.agent.store;

import org.jspecify.annotations.NullMarked;
