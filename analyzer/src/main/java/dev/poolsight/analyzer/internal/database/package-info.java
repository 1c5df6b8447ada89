/** Databases: which pools borrow from each, and what a borrow costs its processor. */
@NullMarked
package dev.poolsight.analyzer.internal.database;

import org.jspecify.annotations.NullMarked;
