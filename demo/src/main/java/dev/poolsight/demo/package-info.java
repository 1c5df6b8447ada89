/** The demo's commands, and the stories that they tell. */
@NullMarked
package dev.poolsight.demo;

import org.jspecify.annotations.NullMarked;
