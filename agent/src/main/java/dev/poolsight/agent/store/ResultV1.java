package dev.poolsight.agent.store;

import dev.poolsight.agent.advise.BudgetShare;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** A value of the results topic: JSON, gzipped if it is large. The report is the API's document. */
public record ResultV1(
    int version, long dataAtEpochSeconds, long currentUntilEpochSeconds, Body result) {
  private static final int VERSION = 1;
  private static final int GZIP_ABOVE_BYTES = 256 << 10;
  private static final int MAX_JSON_BYTES = 32 << 20;

  record Body(ServiceReport report, BasisV1 basis, @Nullable List<ClaimV1> claims) {}

  public static ResultV1 of(long dataAtEpochSeconds, long untilEpochSeconds, ServiceResult result) {
    List<ClaimV1> claims =
        result.claims().isEmpty() ? null : StoredJson.each(result.claims(), ClaimV1::of);
    Body body = new Body(result.report(), BasisV1.of(result.basis()), claims);
    return new ResultV1(VERSION, dataAtEpochSeconds, untilEpochSeconds, body);
  }

  public ServiceResult read() {
    List<BudgetShare> claims =
        result.claims == null
            ? ClaimV1.fromFindings(result.report)
            : StoredJson.each(result.claims, ClaimV1::read);
    return new ServiceResult(result.report, result.basis.read(), claims);
  }

  public byte[] toBytes() {
    byte[] json = StoredJson.write(this);
    if (json.length <= GZIP_ABOVE_BYTES) {
      return json;
    }
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }

  public static ResultV1 fromBytes(byte[] value) {
    byte[] json = value;
    if (value.length > 0 && value[0] == 0x1f) {
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(value))) {
        json = in.readNBytes(MAX_JSON_BYTES);
      } catch (IOException e) {
        throw new IllegalArgumentException("Its gzip stream is damaged: " + e.getMessage(), e);
      }
    }
    ResultV1 stored = StoredJson.read(json, ResultV1.class);
    if (stored.version != VERSION) {
      throw new IllegalArgumentException("It is not a result of version " + VERSION + ".");
    }
    return stored;
  }
}
