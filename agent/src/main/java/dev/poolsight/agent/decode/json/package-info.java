/** JSON documents: telling their formats apart, and those of Telegraf, Vector and others. */
@NullMarked
package dev.poolsight.agent.decode.json;

import org.jspecify.annotations.NullMarked;
