package dev.poolsight.agent.store;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ConsumerLag;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.SettingTerms;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What was measured of one pool, in a result. An unknown number is NaN. */
record PoolV1(
    Info info,
    @Nullable String parent,
    Status pressure,
    double perSecond,
    double holdSeconds,
    double waitSeconds,
    double rejectionsPerSecond,
    double backgroundSlots,
    boolean asynchronous,
    @Nullable LinkV1 link) {
  static PoolV1 of(ServiceFit.Pool v) {
    return new PoolV1(
        Info.of(v.info()),
        v.parent(),
        Status.of(v.pressure()),
        v.perSecond(),
        v.holdSeconds(),
        v.waitSeconds(),
        v.rejectionsPerSecond(),
        v.backgroundSlots(),
        v.asynchronous(),
        StoredJson.ifPresent(v.link(), LinkV1::of));
  }

  ServiceFit.Pool read() {
    return new ServiceFit.Pool(
        info.read(),
        parent,
        pressure.read(),
        perSecond,
        holdSeconds,
        waitSeconds,
        rejectionsPerSecond,
        backgroundSlots,
        asynchronous,
        StoredJson.ifPresent(link, LinkV1::read));
  }

  record Info(
      String name,
      String kind,
      String role,
      String slots,
      boolean holdTruncated,
      @Nullable String sizeSetting,
      @Nullable Boolean consumer,
      @Nullable Terms terms) {
    static Info of(PoolInfo v) {
      String role =
          switch (v.role()) {
            case REQUEST -> "request";
            case BORROWED -> "borrowed";
            // The release knows no consumers, so a field of their own tells them.
            case STANDALONE, CONSUMER -> "standalone";
          };
      return new Info(
          v.name(),
          v.kind(),
          role,
          v.slots(),
          v.holdTruncated(),
          v.sizeSetting(),
          v.role() == PoolInfo.Role.CONSUMER ? Boolean.TRUE : null,
          v.terms().equals(SettingTerms.PLAIN) ? null : Terms.of(v.terms()));
    }

    PoolInfo read() {
      PoolInfo.Role known =
          Boolean.TRUE.equals(consumer)
              ? PoolInfo.Role.CONSUMER
              : PoolInfo.Role.valueOf(role.toUpperCase(Locale.ROOT));
      return new PoolInfo(
          name,
          kind,
          known,
          slots,
          holdTruncated,
          sizeSetting,
          terms == null ? SettingTerms.PLAIN : terms.read());
    }
  }

  record Terms(int reservedSlots, double copies, @Nullable String minimumSetting, int minimum) {
    static Terms of(SettingTerms v) {
      return new Terms(v.reservedSlots(), v.copies(), v.minimumSetting(), v.minimum());
    }

    SettingTerms read() {
      return new SettingTerms(reservedSlots, copies, minimumSetting, minimum);
    }
  }

  record Status(
      double size,
      double maxSize,
      double queueCapacity,
      double utilisation,
      double busy,
      double waiting,
      double growthPerSecond,
      int fullReplicas,
      int stalledReplicas,
      double starvedOpen,
      double leakedSlots,
      @Nullable Lag consumer) {
    static Status of(PoolStatus v) {
      return new Status(
          v.size(),
          v.maxSize(),
          v.queueCapacity(),
          v.utilisation(),
          v.busy(),
          v.waiting(),
          v.growthPerSecond(),
          v.fullReplicas(),
          v.stalledReplicas(),
          v.starvedOpen(),
          v.leakedSlots(),
          StoredJson.ifPresent(v.consumer(), Lag::of));
    }

    PoolStatus read() {
      return new PoolStatus(
          size,
          maxSize,
          queueCapacity,
          utilisation,
          busy,
          waiting,
          growthPerSecond,
          fullReplicas,
          stalledReplicas,
          starvedOpen,
          leakedSlots,
          StoredJson.ifPresent(consumer, Lag::read));
    }
  }

  record Lag(
      double records,
      double arrivalsPerSecond,
      double growthPerSecond,
      double drainSeconds,
      double partitions,
      int threads,
      int idleThreads,
      int behindThreads,
      int stuckThreads,
      boolean batches) {
    static Lag of(ConsumerLag v) {
      return new Lag(
          v.records(),
          v.arrivalsPerSecond(),
          v.growthPerSecond(),
          v.drainSeconds(),
          v.partitions(),
          v.threads(),
          v.idleThreads(),
          v.behindThreads(),
          v.stuckThreads(),
          v.batches());
    }

    ConsumerLag read() {
      return new ConsumerLag(
          records,
          arrivalsPerSecond,
          growthPerSecond,
          drainSeconds,
          partitions,
          threads,
          idleThreads,
          behindThreads,
          stuckThreads,
          batches);
    }
  }
}
