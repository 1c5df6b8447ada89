/** Files as people save them: compressed, in wide encodings, joined or cut off. */
@NullMarked
package dev.poolsight.agent.decode.file;

import org.jspecify.annotations.NullMarked;
