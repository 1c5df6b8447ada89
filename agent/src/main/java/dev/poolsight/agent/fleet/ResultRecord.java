package dev.poolsight.agent.fleet;

import dev.poolsight.agent.report.State;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.store.ResultV1;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A value of the results topic. It carries its own expiry, so readers need no sign of life from its
 * owner.
 */
public record ResultRecord(
    long dataAtEpochSeconds, long currentUntilEpochSeconds, ServiceResult result) {

  /** The result as it stands at that time, with an outage of this agent if there is one. */
  public ServiceResult at(long nowMillis, @Nullable String outage) {
    if (result.report().state() == State.STALE) {
      return result;
    } else if (outage != null) {
      return result.asStale("These figures are not being updated. " + outage);
    } else if (isExpired(nowMillis)) {
      return result.asStale(
          "These figures are not current: the newest data is from "
              + Instant.ofEpochSecond(dataAtEpochSeconds)
              + ". Check that the service runs, that its metrics reach Kafka, and the agent's lag.");
    }
    return result;
  }

  public boolean isExpired(long nowMillis) {
    return nowMillis > currentUntilEpochSeconds * 1000;
  }

  public ResultRecord with(ServiceResult newResult) {
    return new ResultRecord(dataAtEpochSeconds, currentUntilEpochSeconds, newResult);
  }

  public byte[] toBytes() {
    return ResultV1.of(dataAtEpochSeconds, currentUntilEpochSeconds, result).toBytes();
  }

  public static ResultRecord fromBytes(byte[] value) {
    ResultV1 stored = ResultV1.fromBytes(value);
    return new ResultRecord(
        stored.dataAtEpochSeconds(), stored.currentUntilEpochSeconds(), stored.read());
  }
}
