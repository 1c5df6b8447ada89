/** Open-loop load for the sample service. */
@NullMarked
package dev.poolsight.demo.load;

import org.jspecify.annotations.NullMarked;
