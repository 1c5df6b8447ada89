package dev.poolsight.agent.stream;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value of the advice topic, as docs/advice.schema.json defines it. */
record AdviceRecord(
    int version,
    String service,
    long issuedAtEpochSeconds,
    long validUntilEpochSeconds,
    @Nullable Integer recommendedReplicas,
    List<Pool> pools) {
  static final int VERSION = 1;

  record Pool(
      String pool,
      String kind,
      @Nullable Integer currentSize,
      int recommendedSize,
      int low,
      int high,
      boolean safeToApply,
      String reason) {

    private Pool withoutReason() {
      return new Pool(pool, kind, currentSize, recommendedSize, low, high, safeToApply, "");
    }
  }

  static AdviceRecord of(ServiceReport report, long nowMillis, long validUntilEpochSeconds) {
    List<Pool> pools = new ArrayList<>();
    for (PoolReport pool : report.pools()) {
      PoolReport.Advice advice = pool.advice();
      Integer size = pool.recommendedSize();
      if (advice != null && size != null) {
        pools.add(
            new Pool(
                pool.pool(),
                pool.kind(),
                pool.size(),
                size,
                advice.low(),
                advice.high(),
                advice.safeToApply(),
                advice.reason()));
      }
    }
    return new AdviceRecord(
        VERSION,
        report.service(),
        nowMillis / 1000,
        validUntilEpochSeconds,
        report.recommendedReplicas(),
        pools);
  }

  /**
   * Whether this is worth writing after {@code last}: it advises something else, or renews advice
   * that is half way to its expiry. A reason's figures change all the time, and do not count.
   */
  boolean supersedes(@Nullable AdviceRecord last) {
    if (last == null
        || !Objects.equals(recommendedReplicas, last.recommendedReplicas)
        || !withoutReasons().equals(last.withoutReasons())) {
      return true;
    }
    return (!pools.isEmpty() || recommendedReplicas != null)
        && validUntilEpochSeconds > Math.max(issuedAtEpochSeconds, last.validUntilEpochSeconds)
        && 2 * issuedAtEpochSeconds >= last.issuedAtEpochSeconds + last.validUntilEpochSeconds;
  }

  byte[] toBytes() {
    try {
      return Json.MAPPER.writeValueAsBytes(this);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<Pool> withoutReasons() {
    return pools.stream().map(Pool::withoutReason).toList();
  }
}
