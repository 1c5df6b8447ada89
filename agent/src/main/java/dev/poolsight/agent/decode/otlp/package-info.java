/** OpenTelemetry metrics, in protobuf and in JSON. */
@NullMarked
package dev.poolsight.agent.decode.otlp;

import org.jspecify.annotations.NullMarked;
