package dev.poolsight.agent.stream;

import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.ObjectWriter;
import dev.poolsight.agent.assess.Predictions;
import dev.poolsight.agent.assess.ServiceResult;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.State;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A value of the results topic. It carries its own expiry, so readers need no sign of life from its
 * owner.
 */
record ResultRecord(
    int version, long dataAtEpochSeconds, long currentUntilEpochSeconds, ServiceResult result) {
  static final int VERSION = 1;

  private static final ObjectWriter WRITER =
      Json.MAPPER.writer().with(StreamWriteFeature.USE_FAST_DOUBLE_WRITER);
  private static final int GZIP_ABOVE_BYTES = 256 << 10;
  private static final int MAX_JSON_BYTES = 32 << 20;

  /** The result as it stands at that time, with an outage of this agent if there is one. */
  ServiceResult at(long nowMillis, @Nullable String outage) {
    if (result.report().state() == State.STALE) {
      return result;
    } else if (outage != null) {
      return stale("These figures are not being updated. " + outage);
    } else if (isExpired(nowMillis)) {
      return stale(
          "These figures are not current: the newest data is from "
              + Instant.ofEpochSecond(dataAtEpochSeconds)
              + ". Check that the service runs, that its metrics reach Kafka, and the agent's lag.");
    }
    return result;
  }

  boolean isExpired(long nowMillis) {
    return nowMillis > currentUntilEpochSeconds * 1000;
  }

  ResultRecord with(ServiceResult newResult) {
    return new ResultRecord(version, dataAtEpochSeconds, currentUntilEpochSeconds, newResult);
  }

  byte[] toBytes() {
    try {
      byte[] json = WRITER.writeValueAsBytes(this);
      if (json.length <= GZIP_ABOVE_BYTES) {
        return json;
      }
      ByteArrayOutputStream packed = new ByteArrayOutputStream();
      try (OutputStream out = new GZIPOutputStream(packed)) {
        out.write(json);
      }
      return packed.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static ResultRecord fromBytes(byte[] value) throws IOException {
    byte[] json = value;
    if (value.length > 0 && value[0] == 0x1f) {
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(value))) {
        json = in.readNBytes(MAX_JSON_BYTES);
      }
    }
    ResultRecord record = Json.MAPPER.readValue(json, ResultRecord.class);
    if (record == null || record.version != VERSION) {
      throw new IOException("it is not a result of version " + VERSION);
    } else if (record.result == null || record.result.report() == null) {
      throw new IOException("it holds no report");
    }
    return record;
  }

  private ServiceResult stale(String why) {
    return Predictions.withReport(result, result.report().asStale(why));
  }
}
