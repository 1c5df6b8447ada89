package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;
import static dev.poolsight.agent.store.StoredJson.ifPresent;

import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.assess.TargetMatch;
import dev.poolsight.analyzer.internal.graph.Condition;
import dev.poolsight.analyzer.internal.graph.Dependency;
import dev.poolsight.analyzer.internal.graph.Node;
import dev.poolsight.analyzer.internal.graph.Place;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What the rest of the fleet meant for a service when its result was made. */
record DependenciesV1(
    List<Behind> links, List<Match> matches, @Nullable List<DatabaseLinkV1> databases) {
  static @Nullable DependenciesV1 of(Dependencies v) {
    return v.equals(Dependencies.NONE)
        ? null
        : new DependenciesV1(
            each(v.links(), Behind::of),
            each(v.matches(), Match::of),
            v.databases().isEmpty() ? null : each(v.databases(), DatabaseLinkV1::of));
  }

  Dependencies read() {
    return new Dependencies(
        each(links, Behind::read),
        each(matches, Match::read),
        databases == null ? List.of() : each(databases, DatabaseLinkV1::read));
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  /** Words, not enums, so that a later version may add some and still be read. */
  private static <E extends Enum<E>> E parse(String word, E otherwise) {
    return Arrays.stream(otherwise.getDeclaringClass().getEnumConstants())
        .filter(value -> word(value).equals(word))
        .findFirst()
        .orElse(otherwise);
  }

  record Match(String target, String outcome, List<String> services) {
    static Match of(TargetMatch v) {
      return new Match(v.target(), word(v.outcome()), v.services());
    }

    TargetMatch read() {
      return new TargetMatch(target, parse(outcome, TargetMatch.Outcome.NONE), services);
    }
  }

  record Behind(
      String pool,
      String callee,
      @Nullable Supply supply,
      @Nullable String learning,
      @Nullable String stale,
      @Nullable Distress distress) {
    static Behind of(Dependency v) {
      return new Behind(
          v.pool(),
          v.callee(),
          ifPresent(v.supply(), Supply::of),
          v.learning(),
          v.stale(),
          ifPresent(v.distress(), Distress::of));
    }

    Dependency read() {
      return new Dependency(
          pool,
          callee,
          ifPresent(supply, Supply::read),
          learning,
          stale,
          ifPresent(distress, Distress::read));
    }
  }

  record Supply(
      double perSecond,
      double othersPerSecond,
      double servers,
      double slowError,
      double fastError,
      double routeRatio,
      double utilisation,
      double waitSeconds,
      double quietSeconds,
      Where limit,
      Where bottleneck,
      Where slowest) {
    static Supply of(Dependency.Supply v) {
      return new Supply(
          v.perSecond(),
          v.othersPerSecond(),
          v.servers(),
          v.slowError(),
          v.fastError(),
          v.routeRatio(),
          v.seen().utilisation(),
          v.seen().waitSeconds(),
          v.seen().quietSeconds(),
          Where.of(v.limit()),
          Where.of(v.bottleneck()),
          Where.of(v.slowest()));
    }

    Dependency.Supply read() {
      return new Dependency.Supply(
          perSecond,
          othersPerSecond,
          servers,
          slowError,
          fastError,
          routeRatio,
          new Dependency.Queueing(utilisation, waitSeconds, quietSeconds),
          limit.read(),
          bottleneck.read(),
          slowest.read());
    }
  }

  record Distress(String level, Where origin) {
    static Distress of(Dependency.Distress v) {
      return new Distress(word(v.level()), Where.of(v.origin()));
    }

    Dependency.Distress read() {
      return new Dependency.Distress(parse(level, Condition.Level.TROUBLED), origin.read());
    }
  }

  record Where(
      List<String> path,
      String kind,
      @Nullable String station,
      PoolV1.@Nullable Info pool,
      int size) {
    static Where of(Place v) {
      return new Where(
          v.path(),
          word(v.kind()),
          ifPresent(v.station(), id -> word(id.kind())),
          ifPresent(v.pool(), PoolV1.Info::of),
          v.size());
    }

    Place read() {
      PoolInfo info = ifPresent(pool, PoolV1.Info::read);
      String name = info == null ? "" : info.name();
      return new Place(
          path,
          parse(kind, Node.Kind.SERVICE),
          ifPresent(station, word -> new Station.Id(parse(word, Station.Kind.HIDDEN), name)),
          info,
          size);
    }
  }
}
