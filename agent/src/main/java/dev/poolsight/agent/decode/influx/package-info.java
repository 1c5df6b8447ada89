/** Influx line protocol, and the data model that it shares with Telegraf. */
@NullMarked
package dev.poolsight.agent.decode.influx;

import org.jspecify.annotations.NullMarked;
