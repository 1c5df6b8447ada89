/** The config file: its keys, defaults and checks. */
@NullMarked
package dev.poolsight.agent.config;

import org.jspecify.annotations.NullMarked;
