package dev.poolsight.agent.store;

import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.health.Trouble;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The health of a service, in a result and after its history. An unknown number is NaN. */
record HealthV1(List<Entry> troubles, List<Entry> suspicions, Map<String, Double> busyFloors) {
  static @Nullable HealthV1 of(ServiceHealth v) {
    return v.troubles().isEmpty() && v.suspicions().isEmpty() && v.busyFloors().isEmpty()
        ? null
        : new HealthV1(
            StoredJson.each(v.troubles(), Entry::of),
            StoredJson.each(v.suspicions(), Entry::of),
            new TreeMap<>(v.busyFloors()));
  }

  static @Nullable HealthV1 of(List<Trouble> troubles) {
    return of(new ServiceHealth(troubles, List.of(), List.of(), Map.of()));
  }

  /** Past outages only steer the fit, and are not stored with it. */
  ServiceHealth read() {
    return new ServiceHealth(known(troubles), known(suspicions), List.of(), busyFloors);
  }

  private static List<Trouble> known(List<Entry> entries) {
    return entries.stream().flatMap(entry -> entry.read().stream()).toList();
  }

  record Usual(double perSecond, double holdSeconds, double busy, double waiting, double sockets) {
    static Usual of(Trouble.Baseline v) {
      return new Usual(v.perSecond(), v.holdSeconds(), v.busy(), v.waiting(), v.sockets());
    }

    Trouble.Baseline read() {
      return new Trouble.Baseline(perSecond, holdSeconds, busy, waiting, sockets);
    }
  }

  record Entry(
      String kind,
      @Nullable String pool,
      long sinceMillis,
      int replicas,
      boolean blocking,
      boolean stopped,
      double busy,
      double size,
      double open,
      double waiting,
      double lostSlots,
      double growthPerSecond,
      double perSecond,
      double failuresPerSecond,
      double holdSeconds,
      double requestsInFlight,
      Usual usual,
      Usual usualRequests) {
    static Entry of(Trouble v) {
      Trouble.Evidence seen = v.evidence();
      return new Entry(
          stored(v.kind()),
          v.pool(),
          v.sinceMillis(),
          v.replicas(),
          v.blocking(),
          v.isOutage(),
          seen.busy(),
          seen.size(),
          seen.open(),
          seen.waiting(),
          seen.lostSlots(),
          seen.growthPerSecond(),
          seen.perSecond(),
          seen.failuresPerSecond(),
          seen.holdSeconds(),
          seen.requestsInFlight(),
          Usual.of(seen.baseline()),
          Usual.of(seen.requestsBaseline()));
    }

    /** Empty for a kind that a later release added. */
    Optional<Trouble> read() {
      Trouble.Evidence seen =
          new Trouble.Evidence(
              busy,
              size,
              open,
              waiting,
              lostSlots,
              growthPerSecond,
              perSecond,
              failuresPerSecond,
              holdSeconds,
              requestsInFlight,
              usual.read(),
              usualRequests.read());
      Trouble.Impact impact =
          stopped
              ? Trouble.Impact.STOPPED
              : blocking ? Trouble.Impact.DELAYED : Trouble.Impact.RISK;
      return Arrays.stream(Trouble.Kind.values())
          .filter(known -> stored(known).equals(kind))
          .findAny()
          .map(known -> new Trouble(known, pool, sinceMillis, replicas, impact, seen));
    }

    private static String stored(Trouble.Kind kind) {
      return switch (kind) {
        case CANNOT_CREATE -> "cannot_create";
        case DEADLOCK -> "deadlock";
        case STALLED -> "stalled";
        case LEAK -> "leak";
        case SHARED_POOL -> "shared_pool";
        case CORE_SIZE -> "core_size";
        case CORES_FULL -> "cores_full";
        case OVERLOAD -> "overload";
        case SLOW -> "slow";
        case FAILING -> "failing";
        case RECOVERING -> "recovering";
      };
    }
  }
}
