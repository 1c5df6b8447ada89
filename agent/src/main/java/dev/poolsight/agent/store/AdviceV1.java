package dev.poolsight.agent.store;

import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value of the advice topic, as docs/advice.schema.json defines it. */
public record AdviceV1(
    int version,
    String service,
    long issuedAtEpochSeconds,
    long validUntilEpochSeconds,
    @Nullable Integer recommendedReplicas,
    List<Pool> pools) {
  private static final int VERSION = 1;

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

  public static AdviceV1 of(ServiceReport report, long nowMillis, long validUntilEpochSeconds) {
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
    return new AdviceV1(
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
  public boolean supersedes(@Nullable AdviceV1 last) {
    if (last == null
        || !Objects.equals(recommendedReplicas, last.recommendedReplicas)
        || !withoutReasons().equals(last.withoutReasons())) {
      return true;
    }
    return (!pools.isEmpty() || recommendedReplicas != null)
        && validUntilEpochSeconds > Math.max(issuedAtEpochSeconds, last.validUntilEpochSeconds)
        && 2 * issuedAtEpochSeconds >= last.issuedAtEpochSeconds + last.validUntilEpochSeconds;
  }

  public byte[] toBytes() {
    return StoredJson.write(this);
  }

  private List<Pool> withoutReasons() {
    return pools.stream().map(Pool::withoutReason).toList();
  }
}
