package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.ifPresent;

import dev.poolsight.agent.advise.AdviceState;
import dev.poolsight.agent.advise.Damped;
import dev.poolsight.agent.advise.Grant;
import dev.poolsight.agent.advise.Pace;
import dev.poolsight.agent.advise.PoolMemory;
import dev.poolsight.agent.advise.Trial;
import dev.poolsight.agent.report.PoolReport;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the adviser remembers of a service: a version byte, then this as JSON. Keys are pools. */
public record AdviceStateV1(Timers pace, Map<String, Pool> pools, Map<String, Claim> grants) {
  private static final byte VERSION = 1;

  public static byte[] toBytes(AdviceState state) {
    byte[] json =
        StoredJson.write(
            new AdviceStateV1(
                Timers.of(state.pace()),
                byPool(state.pools(), Pool::of),
                byPool(state.grants(), Claim::of)));
    return ByteBuffer.allocate(1 + json.length).put(VERSION).put(json).array();
  }

  public static AdviceState fromBytes(byte[] bytes) {
    if (bytes.length == 0 || bytes[0] != VERSION) {
      String found = bytes.length == 0 ? "is empty" : "has version " + bytes[0];
      throw new IllegalArgumentException(
          "The saved advice " + found + "; this agent reads version " + VERSION + ".");
    }
    var stored = StoredJson.read(Arrays.copyOfRange(bytes, 1, bytes.length), AdviceStateV1.class);
    return new AdviceState(
        stored.pace.read(), byPool(stored.pools, Pool::read), byPool(stored.grants, Claim::read));
  }

  private static <A, B> Map<String, B> byPool(Map<String, A> values, Function<A, B> mapper) {
    Map<String, B> mapped = new TreeMap<>();
    values.forEach((pool, value) -> mapped.put(pool, mapper.apply(value)));
    return mapped;
  }

  record Timers(
      long observedAtEpochSeconds,
      double elapsedSeconds,
      long fittedSinceEpochSeconds,
      boolean deployed,
      double deployHoldSeconds,
      double resizeHoldSeconds,
      int settledReplicas,
      double surgeSeconds,
      double capacityPerSecond,
      @Nullable Size replicaAdvice) {
    static Timers of(Pace v) {
      return new Timers(
          v.observedAtEpochSeconds(),
          v.elapsedSeconds(),
          v.fittedSinceEpochSeconds(),
          v.deployed(),
          v.deployHoldSeconds(),
          v.resizeHoldSeconds(),
          v.settledReplicas(),
          v.surgeSeconds(),
          v.capacityPerSecond(),
          ifPresent(v.replicaAdvice(), Size::of));
    }

    Pace read() {
      return new Pace(
          observedAtEpochSeconds,
          elapsedSeconds,
          fittedSinceEpochSeconds,
          deployed,
          deployHoldSeconds,
          resizeHoldSeconds,
          settledReplicas,
          surgeSeconds,
          capacityPerSecond,
          ifPresent(replicaAdvice, Size::read));
    }
  }

  record Pool(
      String kind,
      Size wanted,
      int trustedSize,
      int actualSize,
      int ownSize,
      int appliedSize,
      int publishedSize,
      PoolReport.Advice published,
      @Nullable Growth trial) {
    static Pool of(PoolMemory v) {
      return new Pool(
          v.kind(),
          Size.of(v.wanted()),
          v.trustedSize(),
          v.actualSize(),
          v.ownSize(),
          v.appliedSize(),
          v.publishedSize(),
          v.published(),
          ifPresent(v.trial(), Growth::of));
    }

    PoolMemory read() {
      return new PoolMemory(
          kind,
          wanted.read(),
          trustedSize,
          actualSize,
          ownSize,
          appliedSize,
          publishedSize,
          published,
          ifPresent(trial, Growth::read));
    }
  }

  record Size(int size, double tooLargeSeconds, int largestNeed, double risingSeconds) {
    static Size of(Damped v) {
      return new Size(v.size(), v.tooLargeSeconds(), v.largestNeed(), v.risingSeconds());
    }

    Damped read() {
      return new Damped(size, tooLargeSeconds, largestNeed, risingSeconds);
    }
  }

  record Growth(
      int fromSize,
      int toSize,
      int replicas,
      double capacityBeforePerSecond,
      double predictedGainRatio,
      @Nullable Double achievedGainRatio) {
    static Growth of(Trial v) {
      return new Growth(
          v.fromSize(),
          v.toSize(),
          v.replicas(),
          v.capacityBeforePerSecond(),
          v.predictedGainRatio(),
          v.achievedGainRatio());
    }

    Trial read() {
      return new Trial(
          fromSize,
          toSize,
          replicas,
          capacityBeforePerSecond,
          predictedGainRatio,
          achievedGainRatio);
    }
  }

  record Claim(long number, long claimedConnections, long grantedConnections) {
    static Claim of(Grant v) {
      return new Claim(v.number(), v.claimedConnections(), v.grantedConnections());
    }

    Grant read() {
      return new Grant(number, claimedConnections, grantedConnections);
    }
  }
}
