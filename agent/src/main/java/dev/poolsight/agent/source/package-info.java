/** Where {@code analyze} and {@code doctor} read from: files, live endpoints and Prometheus. */
@NullMarked
package dev.poolsight.agent.source;

import org.jspecify.annotations.NullMarked;
