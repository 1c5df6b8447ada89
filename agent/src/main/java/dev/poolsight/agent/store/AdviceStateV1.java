package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.ifPresent;

import dev.poolsight.agent.advise.AdviceState;
import dev.poolsight.agent.advise.Benefit;
import dev.poolsight.agent.advise.DampedSize;
import dev.poolsight.agent.advise.DampingTimers;
import dev.poolsight.agent.advise.GainCheck;
import dev.poolsight.agent.advise.Grant;
import dev.poolsight.agent.advise.Hold;
import dev.poolsight.agent.advise.PoolMemory;
import dev.poolsight.agent.advise.Recommendation;
import dev.poolsight.agent.assess.Gain;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.result.PoolReports;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.SettingTerms;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the adviser remembers of a service: a version byte, then this as JSON. Keys are pools. */
public record AdviceStateV1(Timers pace, Map<String, Pool> pools, Map<String, Claim> grants) {
  private static final byte VERSION = 1;

  public static byte[] toBytes(AdviceState state) {
    byte[] json =
        StoredJson.write(
            new AdviceStateV1(
                Timers.of(state.timers()),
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
    Map<String, PoolMemory> pools = new TreeMap<>();
    stored.pools.forEach((name, pool) -> pools.put(name, pool.read(name)));
    return new AdviceState(stored.pace.read(), pools, byPool(stored.grants, Claim::read));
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
    static Timers of(DampingTimers v) {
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

    DampingTimers read() {
      return new DampingTimers(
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
      @Nullable Growth trial,
      @Nullable String cutFor,
      @Nullable Double expectedGainRatio,
      PoolV1.@Nullable Terms terms) {
    static Pool of(PoolMemory v) {
      Gain gain = v.published().gain();
      return new Pool(
          v.info().kind(),
          Size.of(v.wanted()),
          v.trustedSize(),
          v.actualSize(),
          v.ownSize(),
          v.appliedSize(),
          v.published().size(),
          PoolReports.advice(v.info(), v.actualSize(), v.published()),
          ifPresent(v.gainCheck(), Growth::of),
          ifPresent(v.cutFor(), benefit -> benefit.name().toLowerCase(Locale.ROOT)),
          gain.expectedRatio() > gain.assuredRatio() ? gain.expectedRatio() : null,
          v.info().terms().equals(SettingTerms.PLAIN) ? null : PoolV1.Terms.of(v.info().terms()));
    }

    /** The pool's role and the cause of a hold are not stored: each assessment gives them anew. */
    PoolMemory read(String name) {
      String key =
          ifPresent(
              published.setting(), line -> line.substring(0, Math.max(0, line.lastIndexOf('='))));
      if (key != null && terms != null && terms.minimumSetting() != null) {
        key = key.replaceFirst("^" + Pattern.quote(terms.minimumSetting()) + "=\\d+, ", "");
      }
      Sizes.Reason bound = Sizes.Reason.valueOf(published.boundBy().toUpperCase(Locale.ROOT));
      double assured = Objects.requireNonNullElse(published.predictedGainRatio(), Double.NaN);
      Recommendation advice =
          new Recommendation(
              publishedSize,
              new Sizes.Size(
                  published.neededSize(),
                  published.low(),
                  published.high(),
                  published.floor(),
                  bound),
              new Gain(Objects.requireNonNullElse(expectedGainRatio, assured), assured),
              published.reason(),
              benefit(published.benefit()),
              published.safeToApply() ? null : new Hold(Hold.Cause.NO_FIT, published.reason()));
      return new PoolMemory(
          new PoolInfo(
              name,
              kind,
              PoolInfo.Role.STANDALONE,
              "slots",
              false,
              key,
              terms == null ? SettingTerms.PLAIN : terms.read()),
          wanted.read(),
          trustedSize,
          actualSize,
          ownSize,
          appliedSize,
          advice,
          (cutFor == null && bound == Sizes.Reason.BUDGET) ? Benefit.BUDGET : benefit(cutFor),
          ifPresent(trial, Growth::read));
    }

    private static @Nullable Benefit benefit(@Nullable String name) {
      return Stream.of(Benefit.values())
          .filter(one -> one.name().equalsIgnoreCase(name))
          .findFirst()
          .orElse(null);
    }
  }

  record Size(int size, double tooLargeSeconds, int largestNeed, double risingSeconds) {
    static Size of(DampedSize v) {
      return new Size(v.size(), v.tooLargeSeconds(), v.largestNeed(), v.risingSeconds());
    }

    DampedSize read() {
      return new DampedSize(size, tooLargeSeconds, largestNeed, risingSeconds);
    }
  }

  record Growth(
      int fromSize,
      int toSize,
      int replicas,
      double capacityBeforePerSecond,
      double predictedGainRatio,
      @Nullable Double achievedGainRatio) {
    static Growth of(GainCheck v) {
      return new Growth(
          v.fromSize(),
          v.toSize(),
          v.replicas(),
          v.capacityBeforePerSecond(),
          v.predictedGainRatio(),
          v.achievedGainRatio());
    }

    GainCheck read() {
      return new GainCheck(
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
